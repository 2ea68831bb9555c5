// A disc that is meshed on top of a square, and not cut out of it.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.5, 0.5, 0, 0.2};
Mesh.MeshSizeMin = 0.5;
Physical Surface("plate") = {1}; Physical Surface("disc") = {2};
