#!/usr/bin/env bash
# Runs a job on this machine alone, over shared memory and loopback: mpirun-local.sh RANKS PROGRAM [ARGUMENT]...
# There may be more ranks than cores.
set -euo pipefail

job=(mpirun --oversubscribe --bind-to none --mca mpi_yield_when_idle 1
    --mca pml ob1 --mca btl "self,vader" --mca oob_tcp_if_include lo)
isolate=(unshare --net)
if [ "$(id -u)" -eq 0 ]; then
    job+=(--allow-run-as-root)
else
    isolate+=(--map-current-user --keep-caps)
fi
job+=(-np "$@")

# hwloc would look for X displays.
export HWLOC_COMPONENTS=-gl

# mpirun offers its ranks only the loopback address, but binds its own port on all. So, where the system allows it, the job gets a
# network that has no others.
if "${isolate[@]}" ip link set lo up 2>/dev/null; then
    exec "${isolate[@]}" sh -c 'ip link set lo up && exec "$@"' sh "${job[@]}"
fi
exec "${job[@]}"
