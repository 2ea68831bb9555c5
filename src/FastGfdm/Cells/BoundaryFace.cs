namespace FastGfdm.Cells;

/// <summary>A flat piece of the boundary that belongs to the cell of one point. The facet is −1 in a bare cloud.</summary>
internal readonly record struct BoundaryFace(int Point, int Facet, double Area, Point Centroid, Point Normal);
