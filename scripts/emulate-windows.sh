#!/bin/sh
# emulate-windows.sh DIRECTORY: make DIRECTORY/python-windows, which runs Windows' Python under
# Wine, with this clone and the libraries of constraints-oldest.txt. It needs wine and micromamba.
set -eu
clone=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$1/windows"
home=$(cd "$1/windows" && pwd)
wrapper=$(dirname "$home")/python-windows
cat "$0" "$clone/constraints-oldest.txt" | cmp -s - "$home/installed" && exit 0

echo "installing Python for Windows into $home"
rm -rf "${home:?}"/*
micromamba create -q -y -p "$home/python" --platform win-64 -c conda-forge python=3.11
# Wine 8 cannot load the library of a later pydantic, which Typer uses.
grep -vE '^(pydantic|annotated.types|typing.inspection)' "$clone/constraints-oldest.txt" >"$home/constraints.txt"
# pip picks dependencies for this machine, so those for Windows alone are named: colorama, tzdata.
"$clone/.venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-warn-conflicts --target "$home/site" \
  --python-version 3.11 --only-binary=:all: --platform win_amd64 -c "$home/constraints.txt" \
  filelock loky mpmath numpy openpyxl pandas psutil pyarrow rich typer webencodings numba python-flint \
  pydantic==2.5.3 colorama tzdata

# Python does not start under Wine unless its standard streams are pipes.
cat >"$wrapper" <<END
#!/bin/bash
set -o pipefail
export WINEPREFIX="$home/wine" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
export WINEPATH="Z:$home/python/Library/bin" PYTHONPATH="Z:$clone;Z:$home/site" NUMBA_CACHE_DIR="Z:$home/numba"
{ : | wine "$home/python/python.exe" "\$@" 2>&1 >&3 | cat >&2; } 3>&1 | cat
END
chmod +x "$wrapper"
"$wrapper" -c pass 2>/dev/null
cat "$0" "$clone/constraints-oldest.txt" >"$home/installed"
