using FastGfdm.Clouds;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// The control volumes of a cut cloud, by the numbers of its points. They cannot be built from those points, which stand for pieces,
/// so the cloud carries them. Only the volumes that this process owns are listed.
/// </summary>
internal sealed class CutTable : IStoredCells
{
    public required PointCloud Sites { get; init; }

    public required Description Description { get; init; }

    public required NodeNumbers Nodes { get; init; }

    /// <summary>The point of each piece, in the order of <see cref="Pieces"/>.</summary>
    public required Point[] PiecePoints { get; init; }

    public required PieceShape[] Pieces { get; init; }

    public required double[] Volumes { get; init; }

    /// <summary>Where the faces of each point to other whole cells start in <see cref="WholeFaces"/>, and at last where they end.</summary>
    public required int[] Starts { get; init; }

    /// <summary>Each with its area over the distance between the two points.</summary>
    public required (int Node, double Weight)[] WholeFaces { get; init; }

    /// <summary>Each face that has a piece on one side or on both, once.</summary>
    public required CutFace[] CutFaces { get; init; }

    /// <summary>The faces on the boundary, and for those of pieces how they lie.</summary>
    public required (BoundaryFace Face, PieceWall? OfPiece)[] Walls { get; init; }

    /// <summary>The cells, in all processes, that hold detail which could not be resolved.</summary>
    public required int Unresolved { get; init; }

    /// <summary>
    /// The own points of the cut cloud: the sites of whole cells as they were, and one for each piece, which is no boundary point.
    /// </summary>
    public PointCloud OwnPoints()
    {
        var points = new CloudPoint[Nodes.OwnedCount];
        int[] sites = Nodes.Sites();
        for (int node = 0; node < points.Length; node++)
            points[node] = Sites.At(sites[node]);
        for (int piece = 0; piece < Pieces.Length; piece++)
            points[Pieces[piece].Node] = new CloudPoint(PiecePoints[piece], points[Pieces[piece].Node].Radius, IsBoundary: false, default);
        return Sites.Replace(points, sites, this, Unresolved);
    }
}
