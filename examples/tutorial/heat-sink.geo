// Draws the tutorial's part, in millimetres, as a CAD program would. To export it: gmsh heat-sink.geo -0 -o heat-sink.step
SetFactory("OpenCASCADE");

Box(1) = {-20, -15, 0, 40, 30, 4};
For fin In {0:3}
  Box(2 + fin) = {-20 + 12.5 * fin, -15, -16, 2.5, 30, 16};
EndFor
BooleanUnion(6) = { Volume{1}; Delete; }{ Volume{2:5}; Delete; };

// The heater lies on the base, and is a body of its own.
Box(7) = {-6, -5, 4, 12, 10, 3};
