#!/usr/bin/env bash
# Cross-compiles the extension for the aarch64 Python under the prefix $1, and tests it under qemu.
set -euo pipefail
cd "$(dirname "$0")/.."
prefix=$(realpath "${1:?name the prefix of a Python for aarch64}")
build=build/aarch64
mkdir -p $build/site

cat > $build/python <<END
#!/bin/sh
exec qemu-aarch64 -L /usr/aarch64-linux-gnu "$prefix/bin/python3" "\$@"
END
chmod +x $build/python

cmake -S . -B $build -G Ninja -DCMAKE_BUILD_TYPE=Release -DIENERVE_STRICT=ON \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DPython_EXECUTABLE="$PWD/$build/python" \
  -Dnanobind_DIR="$(python -m nanobind --cmake_dir)"
cmake --build $build
cp -r ie_nerve $build/site
cp $build/_native*.so $build/site/ie_nerve

# Tests with a time limit are left out, since emulation is many times slower.
PYTHONPATH=$build/site PYTHONSAFEPATH=1 $build/python -m pytest -q tests/counting tests/nerve \
  -k 'not in_time and not time_limit and not hopeless and not behind_a_hard_one'
