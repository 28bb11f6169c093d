#!/usr/bin/env bash
# Cross-compiles the extension for the aarch64 Python under the prefix $1, and tests it under qemu.
# The further arguments are the packages that the tests need.
set -euo pipefail
cd "$(dirname "$0")/.."
prefix=$(realpath "${1:?name the prefix of a Python for aarch64}")
build=build/aarch64
rm -rf $build/site
mkdir -p $build/site

# With -0 this script is Python's sys.executable, so its child processes are emulated too.
cat > $build/python <<END
#!/bin/sh
exec qemu-aarch64 -L /usr/aarch64-linux-gnu -0 "\$0" "$prefix/bin/python3" "\$@"
END
chmod +x $build/python

version=$($build/python -c 'import platform; print(platform.python_version())')
pip install --quiet --target $build/site --only-binary :all: --python-version "$version" \
  --platform manylinux2014_aarch64 --platform manylinux_2_28_aarch64 "${@:2}"

cmake -S . -B $build -G Ninja -DCMAKE_BUILD_TYPE=Release -DIENERVE_STRICT=ON \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DPython_EXECUTABLE="$PWD/$build/python" \
  -Dnanobind_DIR="$(python -m nanobind --cmake_dir)"
cmake --build $build
cp -r ie_nerve $build/site
cp $build/_native*.so $build/site/ie_nerve

# Tests with a time limit are left out, since emulation is many times slower.
PYTHONPATH=$PWD/$build/site PYTHONSAFEPATH=1 "$PWD/$build/python" -m pytest -q \
  -n auto --maxprocesses 8 tests/counting tests/nerve \
  -k 'not in_time and not time_limit and not hopeless and not behind_a_hard_one'
