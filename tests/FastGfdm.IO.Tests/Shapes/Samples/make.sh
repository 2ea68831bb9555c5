#!/bin/sh
# Makes the sample meshes with Gmsh (last with 4.8.4), so that the reader is tested on files that it had no part in.
set -e
cd "$(dirname "$0")"
mesh() { output=$1; shift; gmsh -v 1 -3 "$@" -o "$output"; }
for shape in plate tower; do
    for version in 22 41; do
        mesh $shape-$version.msh $shape.geo -format msh$version
        mesh $shape-$version-binary.msh $shape.geo -format msh$version -bin
    done
done
mesh plate-cubic-parametric.msh plate.geo -order 3 -save_parametric
mesh plate-partitioned.msh plate.geo -part 2
mesh tower-quadratic.msh tower.geo -order 2 -bin -format msh22
mesh plate-22-topology.msh plate.geo -format msh22 -save_topology
mesh overlap.msh overlap.geo
for version in 22 41; do
    mesh split-$version.msh plate.geo -format msh$version -part 2 -part_split
done
mesh plate-22-partitioned.msh plate.geo -format msh22 -part 2
