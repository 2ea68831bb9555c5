using FastGfdm.Geometry;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// Places the unknown of each piece at the cell's site, moved across its interfaces to the depth of its centroid. The unknowns on the
/// two sides of an interface are then level, and those along a thin layer are the sites of a power diagram. So two-point fluxes miss
/// little in either direction.
/// </summary>
internal sealed class PiecePlacer
{
    /// <summary>A direction counts if it has this share of the faces' area, as measured by their tensor.</summary>
    private const double LeastShare = 0.05;

    /// <summary>A normal that lies within 15° of the directions so far adds none.</summary>
    private const double LeastNovelty = 0.25;

    /// <summary>An unknown must lie at least this share of the centroid's depth behind each interface and wall.</summary>
    private const double LeastDepth = 0.3;

    /// <summary>
    /// A point keeps this many tolerances clear of its piece's surface, so that rounding cannot put it in another region.
    /// </summary>
    private const double Clearance = 4;

    private readonly CutCell _cell;
    private readonly Func<Point, Point?> _thinAt;
    private readonly Point? _across;
    private readonly Domain? _domain;
    private readonly Point _anchor;
    private readonly ILookup<int, InnerFace> _faces;

    /// <param name="cell">The cell, with its pieces and faces.</param>
    /// <param name="thinAt">The direction in which the heated part at a position is thin, if it is.</param>
    /// <param name="domain">Null for a bare cloud.</param>
    public PiecePlacer(CutCell cell, Func<Point, Point?> thinAt, Domain? domain)
    {
        (_cell, _thinAt, _across, _domain) = (cell, thinAt, thinAt(cell.Origin), domain);
        _faces = cell.Faces.SelectMany(face => (int[])[face.Back, face.Front], (face, piece) => (face, piece))
            .ToLookup(side => side.piece, side => side.face);

        // All pieces leave the walls together, and so stay level.
        (double volume, Point moment, SymmetricTensor walls) = (0, default, default);
        foreach (CellPiece piece in cell.Pieces)
        {
            (volume, moment) = (volume + piece.Volume, moment + piece.Volume * piece.Centroid);
            foreach ((BoundaryFace wall, _) in piece.Walls)
                walls += wall.Area * SymmetricTensor.Outer(wall.Normal);
        }
        _anchor = Along(MainAxes(walls), moment / volume);
    }

    /// <summary>
    /// The step from a piece's centre to a position in one of its fragments. A curved layer may be thinner than its sag, so the step
    /// across it goes by the position's depth behind the nearest interface.
    /// </summary>
    /// <param name="cell">The cell.</param>
    /// <param name="fragment">The fragment that holds the position.</param>
    /// <param name="position">Measured from the cell's site.</param>
    public static Point Offset(CutCell cell, Fragment fragment, Point position)
    {
        Point offset = position - cell.Pieces[fragment.Piece].Centre;
        double least = double.PositiveInfinity;
        foreach (Portal portal in fragment.Portals)
        {
            double depth = Math.Abs(portal.TrueHeight(cell.Origin, position));
            if (depth >= least || portal.Beyond(fragment) is not { Region: not null } other)
                continue;
            (int back, int front) = (Math.Min(fragment.Piece, other.Piece), Math.Max(fragment.Piece, other.Piece));
            Point normal = (fragment.Piece == back ? 1 : -1) * portal.OutOf(fragment).Normal;
            FaceSum? face = cell.Faces.Where(face => face.IsInterface && face.Back == back && face.Front == front)
                .Select(face => face.Face).MaxBy(face => Point.Dot(face.Normal, normal));
            if (face is null || Point.Dot(face.Normal, normal) < 1 - LeastNovelty)
                continue;
            least = depth;
            double lift = face.Depth(position) - (fragment.Piece == back ? depth : -depth);
            offset = position + lift * face.Normal - cell.Pieces[fragment.Piece].Centre;
        }
        return offset;
    }

    public void Place(int number, List<Fragment> fragments)
    {
        CellPiece piece = _cell.Pieces[number];
        SymmetricTensor interfaces = default;
        foreach (InnerFace face in _faces[number].Where(face => face.IsInterface))
            interfaces += face.Face.Area * SymmetricTensor.Outer(face.Face.Normal);
        piece.Centre = Centre(number, MainAxes(interfaces));

        // A gradient that a small piece fits to its faces says little about places far beyond them.
        double reach = fragments.SelectMany(fragment => fragment.Portals).SelectMany(portal => portal.Shape.Vertices)
            .Max(vertex => (vertex - piece.Centroid).LengthSquared);
        if ((piece.Centre - piece.Centroid).LengthSquared > reach)
            piece.Centre = piece.Centroid;

        Fragment? home = fragments.Find(fragment => fragment.Height(piece.Centre) < -Clearance * _cell.Tolerance);
        if (home is not null && Witness.Holds(piece.Region, _cell.Origin + piece.Centre, _domain))
            piece.Point = piece.Centre;
        else
            (home, piece.Point) = Witness.Find(fragments, _cell.Origin, _domain) ?? (fragments[0], fragments[0].Centroid);
        piece.PointOffset = Offset(_cell, home, piece.Point);
        piece.Bending = piece.Region.MayHaveSource && _thinAt(_cell.Origin + piece.Point) is Point across ? SymmetricTensor.Outer(across)
            : interfaces.Trace > 0 ? 1 / interfaces.Trace * interfaces
            : default;
    }

    private static List<Point> MainAxes(SymmetricTensor tensor)
    {
        Span<double> values = stackalloc double[3];
        Span<Point> axes = stackalloc Point[3];
        tensor.Decompose(values, axes);
        List<Point> main = [];
        for (int k = 0; k < 3 && values[k] > LeastShare * values[0]; k++)
            main.Add(axes[k]);
        return main;
    }

    /// <summary>The part of a vector along orthonormal axes.</summary>
    private static Point Along(List<Point> axes, Point vector) =>
        axes.Aggregate(default(Point), (sum, axis) => sum + Point.Dot(axis, vector) * axis);

    private static bool TryAdd(List<Point> axes, Point normal, double leastNovelty)
    {
        Point novel = normal - Along(axes, normal);
        if (novel.Length > leastNovelty)
            axes.Add(novel.Normalized());
        return novel.Length > leastNovelty;
    }

    private Point Centre(int number, List<Point> axes)
    {
        const double Rounding = 1e-6;
        CellPiece piece = _cell.Pieces[number];
        if (_across is Point across)
            TryAdd(axes, across, LeastNovelty);
        foreach (InnerFace face in _faces[number].Where(face => !face.IsInterface))
            TryAdd(axes, face.Face.Normal, LeastNovelty);

        FaceSum[] limits = [.. _faces[number].Select(face => face.Face), .. piece.Walls.Select(wall => wall.Sum).Distinct()];
        while (true)
        {
            Point centre = _anchor + Along(axes, piece.Centroid - _anchor);
            if (!limits.Any(limit =>
                limit.Depth(centre) / limit.Depth(piece.Centroid) < LeastDepth && TryAdd(axes, limit.Normal, Rounding)))
                return centre;
        }
    }
}
