// A 3 x 1 plate: triangles around a square hole of side 0.5, then quadrilaterals.
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {3, 0, 0}; Point(4) = {3, 1, 0}; Point(5) = {2, 1, 0}; Point(6) = {0, 1, 0};
Point(7) = {0.5, 0.25, 0}; Point(8) = {1, 0.25, 0}; Point(9) = {1, 0.75, 0}; Point(10) = {0.5, 0.75, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Line(8) = {7, 8}; Line(9) = {8, 9}; Line(10) = {9, 10}; Line(11) = {10, 7};
Curve Loop(1) = {1, 7, 5, 6}; Curve Loop(2) = {8:11}; Curve Loop(3) = {2, 3, 4, -7};
Plane Surface(1) = {1, 2}; Plane Surface(2) = {3};
Transfinite Curve{1:11} = 2; Transfinite Curve{2, 4} = 3; Transfinite Surface{2}; Recombine Surface{2};
Physical Curve("hot end", 1) = {6}; Physical Curve("hole", 2) = {8:11}; Physical Curve("seam", 3) = {7}; Physical Curve(40) = {-3, 6};
Physical Surface("steel", 1) = {1}; Physical Surface(7) = {2}; Physical Surface("all", 8) = {1, -2};
