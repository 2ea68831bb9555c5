#!/usr/bin/env bash
# Installs the native libraries that the optional FastGfdm packages call: MKL, Triangle, hypre and Open MPI.
# Run it as root on Debian. Further package names given as arguments are installed too.
#
# MKL and Triangle are in Debian's non-free component. To reach it, the script adds a source list of
# its own that names the system's mirror; the system's list stays as it is.
set -euo pipefail

packages=(libmkl-rt libgomp1 libtriangle-1.6 libhypre-dev openmpi-bin libopenmpi-dev iproute2 "$@")

missing=()
for package in "${packages[@]}"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

# Another source on the machine may be out of reach; the install below fails if Debian's is.
apt-get update -qq || true

if ! apt-cache policy libmkl-rt | grep -q 'Candidate: [0-9]'; then
    codename=$(. /etc/os-release && echo "$VERSION_CODENAME")
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Codename: $codename" 'Component: main' | sed -n 1p)
    [ -n "$mirror" ] || { echo "install-debian.sh: apt knows no Debian mirror for $codename" >&2; exit 1; }
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $codename non-free" \
        > /etc/apt/sources.list.d/fastgfdm-non-free.list
    apt-get update -qq || true
fi

DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
