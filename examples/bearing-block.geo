// The shape of bearing-block.toml, in metres. To mesh it: gmsh -3 bearing-block.geo
SetFactory("OpenCASCADE");
depth = 0.04; axis = 0.05; outer = 0.04; seat = 0.027; bore = 0.017;

Box(1) = {-0.08, 0, 0, 0.16, depth, 0.016};
Box(2) = {-outer, 0, 0, 2 * outer, depth, axis};
Cylinder(3) = {0, 0, axis, 0, depth, 0, outer};
Cylinder(4) = {0, 0, axis, 0, depth, 0, seat};
Cylinder(5) = {0, 0, axis, 0, depth, 0, bore};
Cylinder(6) = {-0.061, depth / 2, 0, 0, 0, 0.016, 0.008};
Cylinder(7) = {0.061, depth / 2, 0, 0, 0, 0.016, 0.008};
BooleanUnion(8) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };
BooleanDifference(9) = { Volume{4}; }{ Volume{5}; Delete; };
BooleanDifference(10) = { Volume{8}; Delete; }{ Volume{4, 6, 7}; Delete; };
Coherence;

e = 1e-5;
Physical Volume("bush") = {9};
Physical Volume("housing") = {10};
Physical Surface("bore") = Surface In BoundingBox{-bore - e, -e, axis - bore - e, bore + e, depth + e, axis + bore + e};
Physical Surface("foot") = Surface In BoundingBox{-1, -1, -e, 1, 1, e};

// The mesh only carries the shape, so it is coarse wherever the shape is flat.
Mesh.MeshSizeMin = 0.0035;
Mesh.MeshSizeMax = 0.02;
Mesh.MeshSizeFromCurvature = 32;
Mesh.MeshSizeExtendFromBoundary = 0;
