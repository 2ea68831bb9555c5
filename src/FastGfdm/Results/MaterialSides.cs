using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Results;

/// <summary>A point's side of the interfaces around it: its region, with a <c>log η</c> within a tolerance of its own.</summary>
internal readonly record struct Side(int Anchor, double Tolerance);

/// <summary>Tells which points are connected within one material. Equal η does not show that: a thin layer may lie between them.</summary>
internal sealed class MaterialSides
{
    /// <summary>A step in <c>log η</c> below this is no interface, as for <see cref="JumpTest"/>.</summary>
    public const double LeastJump = 0.03;

    /// <summary>A smooth <c>log η</c> varies over the margin by less than this many times its variation within a stencil.</summary>
    private const double SmoothGrowth = 3;

    /// <summary>In units of h, the cells that a line between two points crosses have their own points this near to it.</summary>
    private const double Margin = 0.5;

    [ThreadStatic]
    private static List<int>? _found;

    private readonly SortedCloud _cloud;
    private readonly PointValues _values;
    private readonly (double Least, double Greatest, int Region)[] _slices;

    /// <summary>True in one material, and on points that ignore the interfaces, whose cells say nothing of where a layer lies.</summary>
    private readonly bool _hasNoStrangers;
    private readonly ControlVolumes? _cutCells;

    /// <summary>Found on demand. Two threads that find those of one point find the same.</summary>
    private readonly int[]?[] _links;

    public MaterialSides(SortedCloud cloud, PointValues values, Func<ControlVolumes> cells)
    {
        (_cloud, _values) = (cloud, values);
        Logarithms = Buffers.Allocate<double>(cloud.Count);
        DiffusivitySmoother.Logarithms(values.Diffusivity.AsSpan(0, cloud.Count), Logarithms);
        _slices = new (double, double, int)[cloud.SliceCount];
        for (int slice = 0; slice < _slices.Length; slice++)
            _slices[slice] = Survey(slice);
        _hasNoStrangers = cloud.Cloud.IgnoresInterfaces
            || Array.TrueForAll(_slices, slice => slice == (Logarithms[0], Logarithms[0], values.Region(0)));
        _cutCells = cloud.Cloud.IsCut && !_hasNoStrangers ? cells() : null;
        _links = new int[]?[_hasNoStrangers ? 0 : cloud.Count];
    }

    /// <summary><c>log η</c> at each point.</summary>
    public double[] Logarithms { get; }

    /// <summary>The side of an anchor, given points over which η is known to be smooth.</summary>
    public Side Of(int anchor, ReadOnlySpan<int> smooth)
    {
        double variation = 0;
        foreach (int point in _hasNoStrangers ? [] : smooth)
            variation = Math.Max(variation, Math.Abs(Logarithms[point] - Logarithms[anchor]));
        return new Side(anchor, LeastJump + SmoothGrowth * variation);
    }

    /// <summary>Whether points of other sides may lie among some points round a position.</summary>
    public bool HasStrangers(Side side, Point position, ReadOnlySpan<int> points)
    {
        if (_hasNoStrangers)
            return false;
        double squared = 0;
        foreach (int point in points)
            squared = Math.Max(squared, (_cloud[point] - position).LengthSquared);
        double reach = Math.Sqrt(squared) + Margin * _cloud.H[side.Anchor];

        List<int> slices = _found ??= [];
        _cloud.Tree.SlicesReached(new TreeNode(new Bounds(position, position), reach), own: 1, other: 0, slices);
        foreach (int slice in slices)
        {
            (double least, double greatest, int region) = _slices[slice];
            if (Matches(side, least, region) && Matches(side, greatest, region))
                continue;
            for (int point = slice * SlicedRows.Height; point < End(slice); point++)
            {
                if (!IsOn(side, point) && (_cloud[point] - position).LengthSquared <= reach * reach)
                    return true;
            }
        }
        return false;
    }

    /// <summary>Whether nothing tells where a point's material ends, as when a host gives each point an η of its own.</summary>
    public bool HasNoSide(int point)
    {
        if (_cloud.Cloud.IsCut || _cloud.Cloud.IsGenerated)
            return _cloud.Cloud.IgnoresInterfaces;
        List<int> near = [];
        _cloud.Tree.Within(_cloud[point], _cloud.H[point], near);
        return !near.Exists(other => other != point && Logarithms[other] == Logarithms[point]);
    }

    /// <summary>Those of some points that a chain of links within the side joins to its anchor, in their order.</summary>
    public List<int> Connected(Side side, ReadOnlySpan<int> points)
    {
        HashSet<int> waiting = new(points.Length);
        foreach (int point in points)
        {
            if (point != side.Anchor && IsOn(side, point))
                waiting.Add(point);
        }
        List<int> reached = [side.Anchor];
        for (int next = 0; next < reached.Count && waiting.Count > 0; next++)
        {
            foreach (int linked in _links[reached[next]] ??= Links(reached[next]))
            {
                if (waiting.Remove(linked))
                    reached.Add(linked);
            }
        }

        List<int> connected = new(reached.Count);
        foreach (int point in points)
        {
            if (IsOn(side, point) && !waiting.Contains(point))
                connected.Add(point);
        }
        return connected;
    }

    /// <summary>The neighbours across the faces of a cut cloud. Other clouds have no cells at hand, and link the points in view.</summary>
    private int[] Links(int point)
    {
        List<int> near = [];
        if (_cutCells is null)
        {
            _cloud.Tree.Within(_cloud[point], _cloud.H[point], near);
            return [.. near.Where(other => IsInView(point, other, near))];
        }
        foreach (int position in _cutCells.Faces.Row(point))
            near.Add(_cutCells.Faces.Columns[position]);
        return [.. near];
    }

    /// <summary>A line that crosses a stranger's Voronoi cell has that stranger in the ball of which it is the diameter.</summary>
    private bool IsInView(int from, int to, List<int> near)
    {
        Side side = Of(from, [to]);
        foreach (int other in near)
        {
            if (!IsOn(side, other) && Point.Dot(_cloud[from] - _cloud[other], _cloud[to] - _cloud[other]) < 0)
                return false;
        }
        return true;
    }

    private bool IsOn(Side side, int point) => Matches(side, Logarithms[point], _values.Region(point));

    private bool Matches(Side side, double logarithm, int region) =>
        region == _values.Region(side.Anchor) && Math.Abs(logarithm - Logarithms[side.Anchor]) <= side.Tolerance;

    private int End(int slice) => Math.Min((slice + 1) * SlicedRows.Height, _cloud.Count);

    /// <summary>The range of <c>log η</c> in a slice, and its region or −1 if it has several.</summary>
    private (double Least, double Greatest, int Region) Survey(int slice)
    {
        int first = slice * SlicedRows.Height;
        (double least, double greatest, int region) = (Logarithms[first], Logarithms[first], _values.Region(first));
        for (int point = first + 1; point < End(slice); point++)
        {
            least = Math.Min(least, Logarithms[point]);
            greatest = Math.Max(greatest, Logarithms[point]);
            region = region == _values.Region(point) ? region : -1;
        }
        return (least, greatest, region);
    }
}
