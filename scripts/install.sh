#!/bin/sh
# install.sh DIRECTORY CONSTRAINTS EXTRA: install tabgen into a virtual environment, unless that
# is done. EXTRA is "core" for none. $PYTHON, if it is set, is the interpreter to use.
set -eu
directory=$1 constraints=$2 extra=$3
case ${PYTHON:-} in "~/"*) PYTHON=$HOME/${PYTHON#??} ;; esac

# What tells a suitable interpreter from others. It prints nothing for one that is not.
identity() {
  "$1" -c 'import sys
if sys.version_info >= (3, 11): print(sys.version_info[:2], sys.base_prefix)' 2>/dev/null || true
}

own_python() {
  if [ -d "$directory/Scripts" ]; then echo "$directory/Scripts/python"; else echo "$directory/bin/python"; fi
}

find_python() {
  for name in python3 python python3.14 python3.13 python3.12 python3.11 python3.15 python3.16 py; do
    if [ -n "$(identity "$name")" ] && "$name" -c 'import ensurepip' 2>/dev/null; then
      echo "$name"
      return
    fi
  done
}

refuse() {
  echo "tabgen needs Python 3.11 or later, with its venv module: $1" >&2
  exit 2
}

present=$(identity "$(own_python)")
wanted=$present
if [ -n "${PYTHON:-}" ]; then
  wanted=$(identity "$PYTHON")
  [ -n "$wanted" ] || refuse "PYTHON=$PYTHON is older, or does not run"
fi

# Only an environment with this file is ever cleared.
mark=$directory/made-by-make
has_pip() {
  ls "$(dirname "$(own_python)")"/pip* >/dev/null 2>&1
}
give_up() {
  echo "make did not create $directory, and leaves it alone: $1." >&2
  echo "Move it away, or name another directory with make VENV=DIRECTORY" >&2
  exit 2
}

if [ ! -e "$mark" ] && [ -n "$(ls -A "$directory" 2>/dev/null)" ]; then
  [ -n "$present" ] || give_up "it has no Python of 3.11 or later that runs"
  [ "$present" = "$wanted" ] || give_up "its Python is not PYTHON=$PYTHON"
  # uv makes environments without pip.
  has_pip || "$(own_python)" -m ensurepip >/dev/null || give_up "pip cannot be added to it"
elif [ -z "$present" ] || [ "$present" != "$wanted" ] || ! has_pip; then
  python=${PYTHON:-$(find_python)}
  [ -n "$python" ] || refuse "install one, or name it with make PYTHON=/path/to/python"
  echo "making $directory with $python"
  # It is marked even if this fails, so that the next run may clear it.
  trap 'mkdir -p "$directory" && touch "$mark"' EXIT
  trap 'exit 130' HUP INT TERM
  "$python" -m venv --clear "$directory"
  touch "$mark"
fi

# Contents are compared, not dates, so that `make -B tables` does not install again.
stamp=$directory/installed-$extra
if cat pyproject.toml "$constraints" | cmp -s - "$stamp"; then
  exit 0
fi

target=".[$extra]"
[ "$extra" != core ] || target=.
install() {
  "$(own_python)" -m pip install --quiet --disable-pip-version-check --prefer-binary "$@" -e "$target"
}

echo "installing into $directory"
# Without a wheel, pip would spend a long time compiling these, and most likely fail.
compiled=numpy,pandas,pyarrow,scipy,matplotlib,numba,llvmlite,gmpy2,python-flint
if [ -n "${KEEP_PINS:-}" ]; then
  install -c "$constraints"
elif ! install -c "$constraints" --only-binary "$compiled" >"$directory/pinned.log" 2>&1; then
  echo "the versions in $constraints do not install on this Python (see $directory/pinned.log);"
  echo "taking the newest that do, which write the same tables"
  install
fi
cat pyproject.toml "$constraints" >"$stamp"
