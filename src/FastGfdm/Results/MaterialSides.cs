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

    /// <summary>The points of other sides that may lie among some points round a position.</summary>
    public List<Point> Strangers(Side side, Point position, ReadOnlySpan<int> points)
    {
        List<Point> strangers = [];
        if (_hasNoStrangers)
            return strangers;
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
                    strangers.Add(_cloud[point]);
            }
        }
        return strangers;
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
    public List<int> Connected(Side side, ReadOnlySpan<int> points, List<Point> strangers)
    {
        List<int> connected = new(points.Length), reached = [side.Anchor];
        foreach (int point in points)
        {
            if (IsOn(side, point))
                connected.Add(point);
        }

        List<int> waiting = connected.FindAll(point => point != side.Anchor);
        for (int next = 0; next < reached.Count && waiting.Count > 0; next++)
        {
            int from = reached[next];
            for (int k = waiting.Count - 1; k >= 0; k--)
            {
                if (!AreLinked(from, waiting[k], strangers))
                    continue;
                reached.Add(waiting[k]);
                waiting.RemoveAt(k);
            }
        }
        connected.RemoveAll(waiting.Contains);
        return connected;
    }

    /// <summary>In a cut cloud a link is a face. Those between two ghosts are not known. Other clouds have no cells at hand.</summary>
    private bool AreLinked(int from, int to, List<Point> strangers)
    {
        if (_cutCells is null)
            return IsClear(_cloud[from], _cloud[to], strangers);
        (int own, int other) = _cutCells.Partition.Owns(_cloud, from) ? (from, to) : (to, from);
        if (!_cutCells.Partition.Owns(_cloud, own))
            return false;
        foreach (int position in _cutCells.Faces.Row(own))
        {
            if (_cutCells.Faces.Columns[position] == other)
                return true;
        }
        return false;
    }

    /// <summary>A line that crosses a stranger's Voronoi cell has that stranger in the ball of which it is the diameter.</summary>
    private static bool IsClear(Point from, Point to, List<Point> strangers)
    {
        foreach (Point stranger in strangers)
        {
            if (Point.Dot(from - stranger, to - stranger) < 0)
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
