#!/usr/bin/env bash
# Peak memory of one rank and of each of four, on the interior problem with 2.5 million points. Fails unless each of the four stays
# under 40% of the one. Further arguments go to the tool, as in: perf/mpi-memory.sh --set cloud.h=0.0125
#
# PROBLEM names another problem file, and FASTGFDM a tool that is already built. It needs GNU time: install-debian.sh time
# With FROM_FILE=1 the ranks read the points and their diffusivity from a CSV file, whose rows are in random order.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

if [ -z "${FASTGFDM:-}" ]; then
    dotnet build "$root/src/FastGfdm.Cli" -c Release -v quiet >&2
    FASTGFDM=$root/artifacts/bin/FastGfdm.Cli/release/FastGfdm.Cli
fi
results=$(mktemp -d)
trap 'rm -r "$results"' EXIT

field() { sed -n "s/^ *\"$1\": \([^,]*\),\$/\1/p" "$results/summary"; }

solve=("$FASTGFDM" solve "${PROBLEM:-$root/examples/interior.toml}" --json --set cloud.h=3.125e-3 "$@")
if [ -n "${FROM_FILE:-}" ]; then
    "${solve[@]}" --out "$results/sorted.csv" > /dev/null
    { head -1 "$results/sorted.csv"; tail -n +2 "$results/sorted.csv" | shuf; } > "$results/points.csv"
    solve+=(--set "cloud.file=$results/points.csv" --set equation.diffusivity=diffusivity)
fi

echo "ranks points ghosts iterations error_l2 peak_MiB_of_each_rank"
for ranks in 1 4; do
    "$root/native-interop/Shared/mpirun-local.sh" "$ranks" /usr/bin/time --format %M --append --output "$results/$ranks" \
        "${solve[@]}" --threads 1 --set solver.backend=hypre > "$results/summary"
    ghosts=$(field ghosts)
    echo "$ranks $(field points) ${ghosts:-0} $(field iterations) $(field error_l2)$(awk '{ printf " %.0f", $1 / 1024 }' "$results/$ranks")"
done

sort -n "$results/4" | tail -1 | awk -v alone="$(cat "$results/1")" '{
    printf "The largest of four ranks takes %.1f%% of one rank.\n", 100 * $1 / alone
    exit !($1 < 0.4 * alone)
}'
