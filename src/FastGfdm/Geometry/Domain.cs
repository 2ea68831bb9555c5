using System.Collections;
using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;
using FastGfdm.Geometry;

namespace FastGfdm;

/// <summary>A region of the plane or of space, bounded by flat facets. It never changes, and any number of threads may share it.</summary>
public sealed partial class Domain
{
    private static readonly string[] SideNames = ["left", "right", "bottom", "top", "back", "front"];

    private readonly ClosedSurface _surface;
    private readonly Dictionary<string, BitArray> _names = [];
    private readonly BitArray[] _groups;

    private Domain(int dimension, IReadOnlyList<Point> vertices, int[] corners, IReadOnlyDictionary<string, int[]>? groups = null,
        bool mayCross = true, bool isOriented = false)
    {
        if (corners.Length == 0)
            throw new InvalidInputException("The shape has no facets that enclose anything.");
        Dimension = dimension;
        _surface = new ClosedSurface(dimension, vertices, corners, isOriented);
        if (mayCross)
            Crossings.Refuse(_surface, dimension);
        Bounds = _surface.Tree.Bounds;
        Tolerance = Bounds.Rounding;
        _paddedBounds = Bounds.Inflated(Tolerance);

        // The divergence theorem, applied to the position vector.
        double area = 0;
        foreach (ref readonly Facet facet in Facets)
            (Measure, area) = (Measure - facet.Measure * facet.Height(Bounds.Min) / dimension, area + facet.Measure);
        if (!(Measure > Tolerance * area) || !double.IsFinite(Measure))
            throw InvalidInputException.Because($"The shape at {Facets[0].A.ToString(dimension)} is flat: it encloses nothing.");
        _bodyBoxes = BodyBoxes.Of(_surface, dimension);
        IsConvex = _surface.ShellCount == 1 && BendsOnlyInward();

        foreach ((string name, int[] facets) in groups ?? ReadOnlyDictionary<string, int[]>.Empty)
            AddName(name, facets);
        _groups = [.. _names.Values];
        for (int side = 0; side < 2 * dimension; side++)
            AddName(SideNames[side], FacetsOnSide(side / 2, side % 2 == 1));
        BoundaryNames = [.. _names.Keys];
    }

    /// <summary>2 or 3.</summary>
    public int Dimension { get; }

    /// <summary>The smallest box that holds the domain.</summary>
    public Bounds Bounds { get; }

    /// <summary>The area or the volume.</summary>
    public double Measure { get; }

    /// <summary>
    /// The names by which parts of the boundary can be chosen: a mesh's groups, and left, right, bottom, top, back and front where
    /// facets lie on the low and high sides of <see cref="Bounds"/> in x, y and z.
    /// </summary>
    public IReadOnlyList<string> BoundaryNames { get; }

    /// <summary>The named parts: groups and entities of a mesh, solids of an STL file, and bodies of a union.</summary>
    public IReadOnlyDictionary<string, Domain> Regions { get; private set; } = ReadOnlyDictionary<string, Domain>.Empty;

    internal bool IsConvex { get; }

    internal bool IsBox { get; private init; }

    /// <summary>Whether the facets only approximate a shape, so that their sharp vertices are not its own.</summary>
    internal bool IsSampled { get; private init; }

    /// <summary>A length below which positions differ only by rounding.</summary>
    internal double Tolerance { get; }

    internal ReadOnlySpan<Facet> Facets => _surface.Facets;

    /// <summary>A rectangle or a cuboid along the axes.</summary>
    /// <param name="corner">The two or three coordinates of a corner.</param>
    /// <param name="opposite">Those of the opposite corner.</param>
    /// <exception cref="InvalidInputException">The corners do not span a box.</exception>
    public static Domain Box(ReadOnlySpan<double> corner, ReadOnlySpan<double> opposite)
    {
        int dimension = corner.Length;
        if (dimension is not (2 or 3) || opposite.Length != dimension)
        {
            throw InvalidInputException.Because(
                $"The box's corners have {dimension} and {opposite.Length} coordinates; give both 2 or both 3.");
        }
        Point a = new(corner[0], corner[1], dimension == 2 ? 0 : corner[2]);
        Point b = new(opposite[0], opposite[1], dimension == 2 ? 0 : opposite[2]);
        if (!(a - b).IsFinite || a.X == b.X || a.Y == b.Y || (dimension == 3 && a.Z == b.Z))
        {
            throw InvalidInputException.Because(
                $"The box's corners {a.ToString(dimension)} and {b.ToString(dimension)} must be finite and differ in every coordinate.");
        }

        (a, b) = (Point.Min(a, b), Point.Max(a, b));
        var vertices = new Point[1 << dimension];
        for (int k = 0; k < vertices.Length; k++)
            vertices[k] = new Point((k & 1) == 0 ? a.X : b.X, (k & 2) == 0 ? a.Y : b.Y, (k & 4) == 0 ? a.Z : b.Z);
        int[] corners = dimension == 2
            ? [0, 1, 1, 3, 3, 2, 2, 0]
            : [0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6];
        return new Domain(dimension, vertices, corners) { IsBox = true };
    }

    /// <summary>A polygon. Each ring may run either way round, and may repeat its first vertex.</summary>
    /// <param name="outline">The vertices of the outer ring, in order.</param>
    /// <param name="holes">Those of each hole.</param>
    /// <exception cref="InvalidInputException">Rings cross, or a hole is not inside the outline.</exception>
    public static Domain Polygon(IReadOnlyList<Point> outline, params IReadOnlyList<IReadOnlyList<Point>> holes)
    {
        ArgumentNullException.ThrowIfNull(outline);
        ArgumentNullException.ThrowIfNull(holes);
        (List<Point> vertices, int[] segments) = PolygonRings.Connect(outline, holes);
        return new Domain(2, vertices, segments);
    }

    /// <summary>A polygon with one hole. Each ring may run either way round, and may repeat its first vertex.</summary>
    /// <param name="outline">The vertices of the outer ring, in order.</param>
    /// <param name="hole">Those of the hole; none for no hole.</param>
    /// <exception cref="InvalidInputException">Rings cross, or the hole is not inside the outline.</exception>
    [OverloadResolutionPriority(1)] // Without it, the compiler takes [new(1, 1), …] for a list of holes.
    public static Domain Polygon(IReadOnlyList<Point> outline, IReadOnlyList<Point> hole)
    {
        ArgumentNullException.ThrowIfNull(hole);
        return Polygon(outline, holes: hole.Count == 0 ? [] : [hole]);
    }

    /// <summary>
    /// The bodies within a closed surface. Vertices that differ only by rounding are merged, triangles without area are removed, and
    /// their orientation does not matter: a shell inside another is a cavity. Bodies that touch are joined.
    /// </summary>
    /// <param name="vertices">The vertices, which may repeat.</param>
    /// <param name="triangles">Three vertex numbers for each triangle, counted from 0.</param>
    /// <exception cref="InvalidInputException">The surface is not closed.</exception>
    public static Domain FromSurface(IReadOnlyList<Point> vertices, IReadOnlyList<int> triangles) =>
        FromSurface(vertices, triangles, TouchingBodies.Join);

    /// <summary>The region in which a signed distance is negative, bounded by facets whose vertices lie on its zero set.</summary>
    /// <param name="distance">Negative inside. It may understate the distance to the boundary, or overstate it up to twofold.</param>
    /// <param name="bounds">A box that holds the shape. If it is flat in z, the domain has two dimensions.</param>
    /// <param name="resolution">The size of a facet. Smaller details are lost, and sharp edges are bevelled by as much.</param>
    /// <exception cref="InvalidInputException">The shape is empty, or reaches beyond the bounds.</exception>
    public static Domain FromSignedDistance(Func<Point, double> distance, Bounds bounds, double resolution)
    {
        ArgumentNullException.ThrowIfNull(distance);
        Point size = bounds.Size;
        if (!(size.IsFinite && size.X > 0 && size.Y > 0 && size.Z >= 0))
            throw InvalidInputException.Because($"The bounds from {bounds.Min} to {bounds.Max} must be finite, with Min below Max.");
        if (!(resolution > 0 && double.IsFinite(resolution)))
            throw InvalidInputException.Because($"The resolution is {resolution}; it must be positive and finite.");

        int dimension = size.Z == 0 ? 2 : 3;
        if (dimension == 2)
            bounds = new Bounds(bounds.Min.With(2, 0), bounds.Max.With(2, 0));
        var zeroSet = new ZeroSet(distance, bounds, resolution, dimension);
        return new Domain(dimension, zeroSet.Vertices, [.. zeroSet.Corners]) { IsSampled = true };
    }

    /// <summary>The bodies within a mesh's boundary facets, which keep their numbers. A group without facets is left out.</summary>
    internal static Domain FromFacets(
        int dimension,
        IReadOnlyList<Point> vertices,
        IReadOnlyList<int> facets,
        IReadOnlyDictionary<string, int[]> boundaries,
        IReadOnlyDictionary<string, Domain> regions)
    {
        CheckCorners(dimension, vertices, facets);
        return new Domain(dimension, dimension == 2 ? [.. vertices.Select(p => p.With(2, 0))] : vertices, [.. facets], boundaries)
        {
            Regions = new Dictionary<string, Domain>(regions).AsReadOnly(),
        };
    }

    internal bool HasName(int facet, string name) => _names.TryGetValue(name, out BitArray? members) && members[facet];

    /// <summary>Whether two facets belong to the same groups of a mesh.</summary>
    internal bool ShareGroups(int facet, int other)
    {
        foreach (BitArray members in _groups)
        {
            if (members[facet] != members[other])
                return false;
        }
        return true;
    }

    /// <summary>The facet across edge A-B, B-C or C-A; in two dimensions, the one at A or at B.</summary>
    internal int Neighbour(int facet, int side) => _surface.Neighbours[facet * Dimension + side];

    /// <summary>The number of the vertex at A, B or C, which all facets that meet there share.</summary>
    internal int Vertex(int facet, int corner) => _surface.Corners[facet * Dimension + corner];

    private static void CheckCorners(int dimension, IReadOnlyList<Point> vertices, IReadOnlyList<int> corners)
    {
        ArgumentNullException.ThrowIfNull(vertices);
        ArgumentNullException.ThrowIfNull(corners);
        if (corners.Count % dimension != 0)
            throw InvalidInputException.Because($"The shape lists {corners.Count} vertex numbers; it needs {dimension} for each facet.");
        for (int k = 0; k < corners.Count; k++)
        {
            if ((uint)corners[k] >= vertices.Count)
            {
                throw InvalidInputException.Because(
                    $"Facet {k / dimension} names vertex {corners[k]}, but there are {vertices.Count}, counted from 0.");
            }
            if (!vertices[corners[k]].IsFinite)
            {
                throw InvalidInputException.Because(
                    $"Facet {k / dimension} has the vertex {vertices[corners[k]]}; coordinates must be finite.");
            }
        }
    }

    private bool BendsOnlyInward()
    {
        for (int side = 0; side < _surface.Neighbours.Length; side++)
        {
            if (Facets[side / Dimension].Height(Facets[_surface.Neighbours[side]].Centroid) > Tolerance)
                return false;
        }
        return true;
    }

    private List<int> FacetsOnSide(int axis, bool high)
    {
        // Loose enough for a face whose vertices were rounded to single precision.
        double slack = 1e-6 * Bounds.Size[axis] + Tolerance;
        var found = new List<int>();
        for (int f = 0; f < Facets.Length; f++)
        {
            Bounds box = Facets[f].Bounds;
            double depth = high ? Bounds.Max[axis] - box.Min[axis] : box.Max[axis] - Bounds.Min[axis];
            if (depth <= slack && Facets[f].Normal[axis] * (high ? 1 : -1) > 0.99)
                found.Add(f);
        }
        return found;
    }

    /// <summary>The first to claim a name keeps it.</summary>
    private void AddName(string name, IReadOnlyList<int> facets)
    {
        if (facets.Count == 0 || !_names.TryAdd(name, new BitArray(Facets.Length)))
            return;
        foreach (int facet in facets)
            _names[name][facet] = true;
    }
}
