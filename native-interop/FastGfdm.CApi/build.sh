#!/usr/bin/env bash
# Builds the shared library into PREFIX/lib, with its header and its Fortran module in PREFIX/include.
# Usage: build.sh PREFIX [LEVEL]...      The levels are x86-64-v2, x86-64-v3 and x86-64-v4; by default all.
# Needs the .NET SDK and GCC 12 or later, on Linux.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:?usage: build.sh PREFIX [LEVEL]...}"/{include,lib/pkgconfig}
prefix=$(cd "$1" && pwd)
shift
case $(uname -m) in
    x86_64) runtime=linux-x64 levels=(x86-64-v2 x86-64-v3 x86-64-v4) ;;
    aarch64) runtime=linux-arm64 levels=(armv8-a) ;;
    *) echo "build.sh: $(uname -m) is not supported" >&2; exit 2 ;;
esac
(($# == 0)) || levels=("$@")

# A folder of its own keeps the restore for NativeAOT apart from that of the solution.
work=$here/../../artifacts/c-api
for level in "${levels[@]}"; do
    dotnet publish "$here" -c Release -r "$runtime" -v quiet --artifacts-path "$work" -o "$work/$level" \
        -p:IlcInstructionSet="$level" -p:NativeIntermediateOutputPath="$work/$level/obj/" -p:NativeOutputPath="$work/$level/bin/"
    install -m 755 "$work/$level/FastGfdm.CApi.so" "$prefix/lib/libfastgfdm-$level.so"
done

# "int f(int n, const double *x);" becomes "FUNCTION(f, (int n, const double *x), (n, x))".
cc=${CC:-gcc}
"$cc" -E -P "$here/include/fastgfdm.h" | tr -s '\n ' ' ' | grep -oE 'int fastgfdm_\w+\([^)]*\)' |
    sed -E -e 's/^int (\w+)(.*)/FUNCTION(\1, \2, @\2)/' \
        -e ':drop; s/(@.*[(,] ?)[^(,]*[^, (][ *]+(\w+[,)])/\1\2/; t drop; s/@//' > "$work/functions.inc"
"$cc" -std=c11 -O2 -Wall -Wextra -Werror -fPIC -shared -I "$here/include" -I "$work" "$here/dispatch.c" \
    -Wl,-soname,libfastgfdm.so.1 -Wl,-z,nodelete -pthread -ldl -lm -o "$prefix/lib/libfastgfdm.so.1"
ln -sf libfastgfdm.so.1 "$prefix/lib/libfastgfdm.so"

install -m 644 "$here"/include/* "$prefix/include"
cat > "$prefix/lib/pkgconfig/fastgfdm.pc" <<PC
prefix=\${pcfiledir}/../..

Name: FastGfdm
Description: A meshfree solver for diffusion problems
Version: $(dotnet msbuild "$here" -getProperty:Version)
Cflags: -I\${prefix}/include
Libs: -L\${prefix}/lib -lfastgfdm
PC
