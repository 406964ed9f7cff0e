#!/bin/sh
# emulate-aarch64.sh DIRECTORY: make DIRECTORY/python-aarch64, which runs Debian's Python for Arm
# under qemu, with this clone and the libraries of constraints.txt. It needs qemu-user-static.
set -eu
clone=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$1/aarch64"
home=$(cd "$1/aarch64" && pwd)
wrapper=$(dirname "$home")/python-aarch64
cat "$0" "$clone/constraints.txt" | cmp -s - "$home/installed" && exit 0

echo "installing Python for aarch64 into $home"
rm -rf "${home:?}"/*
mkdir -p "$home/apt/lists/partial" "$home/apt/archives/partial"
: >"$home/apt/status"
# With a state of its own, apt leaves this machine's packages alone.
apt_for_arm() {
  apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures::=arm64 -o APT::Sandbox::User="$(id -un)" \
    -o Dir::State="$home/apt" -o Dir::State::status="$home/apt/status" -o Dir::Cache="$home/apt" "$@"
}
apt_for_arm update
apt_for_arm install --yes --download-only --no-install-recommends python3 libstdc++6
for package in "$home"/apt/archives/*.deb; do dpkg -x "$package" "$home/root"; done
rm -r "$home/apt"

version=$(readlink "$home/root/usr/bin/python3" | sed s/python//)
platforms=
for tag in 2014 _2_24 _2_26 _2_27 _2_28 _2_34; do platforms="$platforms --platform manylinux${tag}_aarch64"; done
# $platforms is a list of words.
"$clone/.venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-warn-conflicts --target "$home/site" \
  --python-version "$version" --only-binary=:all: $platforms -c "$clone/constraints.txt" \
  filelock loky mpmath numpy openpyxl pandas psutil pyarrow rich typer webencodings numba python-flint

# -0 makes the wrapper sys.executable, so that worker processes start.
cat >"$wrapper" <<END
#!/bin/sh
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
export PYTHONHOME="$home/root/usr" PYTHONPATH="$clone:$home/site" NUMBA_CACHE_DIR="$home/numba"
exec qemu-aarch64-static -cpu neoverse-n1 -L "$home/root" -0 "$wrapper" "$home/root/usr/bin/python$version" "\$@"
END
chmod +x "$wrapper"
cat "$0" "$clone/constraints.txt" >"$home/installed"
