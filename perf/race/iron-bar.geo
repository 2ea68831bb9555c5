// ISO 10211, case 4: an iron bar through a layer of insulation. Lengths in m.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 0.2, 1};
Box(2) = {0.45, 0, 0.475, 0.1, 0.6, 0.05};
BooleanFragments{ Volume{1, 2}; Delete; }{}
e = 1e-6;
iron() = Volume In BoundingBox{0.45 - e, -e, 0.475 - e, 0.55 + e, 0.6 + e, 0.525 + e};
insulation() = Volume{:};
insulation() -= iron();
Physical Volume("iron") = iron();
Physical Volume("insulation") = insulation();
Physical Surface("outside") = Surface In BoundingBox{-e, -e, -e, 1 + e, e, 1 + e};
inside() = Surface In BoundingBox{-e, 0.2 - e, -e, 1 + e, 0.6 + e, 1 + e};
inside() -= Surface In BoundingBox{0.45 - e, 0.2 - e, 0.475 - e, 0.55 + e, 0.2 + e, 0.525 + e};
Physical Surface("inside") = inside();
