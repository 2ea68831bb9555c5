// Two unit cubes of hexahedra and of prisms, side by side; on the first, a third of pyramids and tetrahedra.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(1) = {1}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 2; Transfinite Surface{1, 2}; Recombine Surface{1};
lower[] = Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; };
upper[] = Extrude {0, 0, 1} { Surface{lower[0]}; };
Mesh.MeshSizeMin = 5;
Physical Surface("floor", 1) = {1, 2}; Physical Surface("seam", 2) = {lower[0]}; Physical Surface(40) = {upper[0]};
Physical Volume("base", 1) = {lower[1], lower[7]}; Physical Volume(7) = {upper[1]};
