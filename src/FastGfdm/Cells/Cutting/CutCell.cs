using FastGfdm.Geometry;

namespace FastGfdm.Cells.Cutting;

/// <summary>A connected part of a cell in one region. Its positions are measured from the cell's site.</summary>
internal sealed class CellPiece(Region region, double volume, Point centroid)
{
    public Region Region => region;

    public double Volume => volume;

    public Point Centroid => centroid;

    /// <summary>Where its unknown sits. That may be outside it.</summary>
    public Point Centre { get; set; }

    /// <summary>The point that stands for it in the cloud, which lies in its region.</summary>
    public Point Point { get; set; }

    /// <summary>The step from the centre to the point, with the layer that holds them straightened.</summary>
    public Point PointOffset { get; set; }

    /// <summary>The directions in which its source bends <c>u</c>, with a trace of one or zero.</summary>
    public SymmetricTensor Bending { get; set; }

    /// <summary>Its parts of the boundary, each with the sum that it belongs to.</summary>
    public List<(BoundaryFace Face, FaceSum Sum)> Walls { get; } = [];
}

/// <summary>The face between two pieces of one cell. Its normal points from the first to the second.</summary>
internal sealed record InnerFace(int Back, int Front, FaceSum Face, bool IsInterface)
{
    /// <summary>For each side, the share of its depth that resists a flow which spreads out from a thin body.</summary>
    public (double Back, double Front) Resisting { get; set; } = (1, 1);
}

/// <summary>A flat part of the face between a piece and a neighbour's cell.</summary>
internal readonly record struct Opening(int Piece, Polygon Shape, double Area, Plane Plane);

/// <summary>A cell that has become pieces.</summary>
internal sealed class CutCell(SplitCell split)
{
    public int Site { get; } = split.Site;

    public Point Origin { get; } = split.Origin;

    public double Tolerance { get; } = split.Tolerance;

    public double LeastArea { get; } = split.LeastArea;

    /// <summary>Whether it has detail that could not be resolved.</summary>
    public bool IsUnresolved { get; } = split.IsUnresolved;

    public List<CellPiece> Pieces { get; } = [];

    public List<InnerFace> Faces { get; } = [];

    /// <summary>By the neighbour's site.</summary>
    public Dictionary<int, List<Opening>> Openings { get; } = [];
}
