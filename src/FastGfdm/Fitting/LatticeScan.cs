using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Geometry;

namespace FastGfdm.Fitting;

/// <summary>A jump with the unit direction in which it was met.</summary>
internal readonly record struct Sighting(Jump Jump, Point Direction);

/// <summary>What a <see cref="LatticeScan"/> found in a tile: opaque jumps, described ones, and blocks with too many to fit.</summary>
internal sealed record Scan(List<Sighting> Sightings, List<Sighting> Described, List<Bounds> Crowded)
{
    public bool IsCrowded(Point p) => Crowded.Count > 0 && Crowded.Exists(block => block.Contains(p));
}

/// <summary>
/// Looks for jumps along the edges of a lattice over a tile. The nodes are jittered, so that some fall into a thin layer whichever way
/// it runs. The cloud's points play no part, so a tile can be fitted without them. For one thread.
/// </summary>
internal sealed class LatticeScan(Medium medium, int seed)
{
    /// <summary>The longest distance between nodes before the jitter, as a multiple of h: about one sample for each point.</summary>
    private const double Pitch = 0.5031;

    /// <summary>The edges along a block, which is the unit that is given up if it has too many jumps: about 3 h.</summary>
    private const int BlockSide = 6;

    /// <summary>The most blocks along a tile, which bounds the memory of a scan.</summary>
    private const int MostBlocks = 12;

    /// <summary>With jumps on more than this share of the edges, sheets are less than about 2 h apart, and rings have no room.</summary>
    private const double CrowdedShare = 0.37;

    /// <summary>No single layer or junction cuts this share of a block's edges.</summary>
    private const double PackedShare = 0.61;

    /// <summary>So many jumps are never too many, even in a block that has few edges within the domain.</summary>
    private const int FewJumps = 2 * BlockSide;

    /// <summary>The gap that a node leaves to the tile's side, and the range that it has then, in pitches.</summary>
    private const double SideGap = 0.01, SideRange = 1.49;

    /// <summary>A node within this many pitches of a wall is pulled inside: more than one, so that every wall gets nodes.</summary>
    private const double PullReach = 1.37;

    /// <summary>A pulled node goes this share of its depth further on, which takes it off the other wall at an edge.</summary>
    private const double PullOnward = 0.5;

    /// <summary>Where the ends of an edge differ by less than this share, a smooth η is nearly linear between them.</summary>
    private const double GentleChange = 0.2;

    /// <summary>How far the middle of a gentle slope may be off the mean. The least jump puts it off by half of its height.</summary>
    private const double GentleBulge = 0.3 * (Medium.LeastJump - 1);

    /// <summary>The edges that may hold a jump: those within one part, which alone can crowd a block, and those between two.</summary>
    private readonly List<(int From, int To)> _edges = [], _describedEdges = [];
    private Point[] _nodes = [];
    private double[] _values = [], _ranks = [];
    private int _side;

    /// <summary>Scans the tile of a probe that sees all jumps.</summary>
    public Scan Run(SheetProbe probe)
    {
        Tile tile = probe.Tile;
        int blocks = Math.Min(MostBlocks, (int)Math.Ceiling(tile.Width / (BlockSide * Pitch * tile.SmallestH)));
        _side = BlockSide * blocks + 1;
        var scan = new Scan([], [], []);
        if (!Sample(tile))
            return scan;
        foreach (Index3 block in Index3.Range(default, new Index3(blocks - 1, blocks - 1, medium.Dimension == 2 ? 0 : blocks - 1)))
        {
            double width = tile.Width / blocks;
            Point corner = tile.Box.Min + width * block.ToPoint();
            var box = new Bounds(corner, corner + width * Index3.Corner((1 << medium.Dimension) - 1).ToPoint());
            if (IsCrowded(BlockSide * block, probe.Jumps))
            {
                scan.Crowded.Add(box);
                continue;
            }
            foreach ((int from, int to) in _edges.Concat(_describedEdges))
                Search(from, to, probe.Jumps, scan);
        }
        return scan;
    }

    /// <summary>
    /// Whether a block holds too many jumps; if not, its edges are left listed. One oblique layer or a junction can cut as many edges
    /// of a block as a random field does, but not as many of a box round it that is twice as wide.
    /// </summary>
    private bool IsCrowded(Index3 first, JumpFinder jumps)
    {
        bool Exceeds(double share, int edges) => AreJumps(Math.Max(FewJumps, (int)(share * edges)), jumps);
        int count = ListEdges(first);
        if (!Exceeds(CrowdedShare, count))
            return false;
        if (Exceeds(PackedShare, count))
            return true;
        int width = Math.Min(2 * BlockSide, _side - 1);
        int Start(int own) => Math.Clamp(own - BlockSide / 2, 0, _side - 1 - width);
        int widerCount = ListEdges(new Index3(Start(first.X), Start(first.Y), Start(first.Z)), width);
        if (Exceeds(CrowdedShare, widerCount))
            return true;
        ListEdges(first);
        return false;
    }

    /// <summary>
    /// Adds the jumps along an edge to a scan. One that joins two parts may hold opaque jumps too, as of a coating.
    /// </summary>
    private void Search(int from, int to, JumpFinder jumps, Scan scan)
    {
        Point direction = (_nodes[to] - _nodes[from]).Normalized();
        foreach (Jump jump in jumps.Along(_nodes[from], _values[from], _nodes[to], _values[to], jumps.RoughPrecision))
        {
            if (jump.IsWall)
                continue;
            List<Sighting> kind = medium.IsDescribed(jump, jumps.Skin * direction) ? scan.Described : scan.Sightings;
            kind.Add(new Sighting(jump, direction));
        }
    }

    /// <summary>Fills the nodes and their values, and tells whether any two differ.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Sample(Tile tile)
    {
        int depth = medium.Dimension == 2 ? 1 : _side;
        Buffers.Reserve(ref _nodes, _side * _side * depth);
        Buffers.Reserve(ref _values, _side * _side * depth);
        var random = new SplitMix(seed, tile.Level, tile.Index.X, tile.Index.Y, tile.Index.Z);
        double pitch = tile.Width / (_side - 1);
        double least = double.PositiveInfinity, largest = 0;
        for (int z = 0, node = 0; z < depth; z++)
        {
            for (int y = 0; y < _side; y++)
            {
                for (int x = 0; x < _side; x++, node++)
                {
                    Point p = tile.Box.Min + pitch * new Point(Jitter(x, ref random), Jitter(y, ref random), Jitter(z, ref random));
                    bool isInside = !tile.HasWalls || medium.Domain.Contains(p) || PullInside(ref p, pitch);
                    double value = isInside ? medium.Within(p) : double.NaN;
                    _nodes[node] = p;
                    _values[node] = value;

                    // Unlike Math.Min and Math.Max, these pass over NaN.
                    least = value < least ? value : least;
                    largest = value > largest ? value : largest;
                }
            }
        }
        return largest > Medium.LeastJump * least;
    }

    /// <summary>
    /// The outer nodes stay on the tile's sides, so that no jump slips between two tiles. Their neighbours range right up to them, or
    /// no node could ever fall into a layer that runs just beside a side.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private double Jitter(int index, ref SplitMix random)
    {
        if (index == 0 || index == _side - 1)
            return index;
        double share = random.NextDouble();
        if (index == 1)
            return SideGap + SideRange * share;
        return index == _side - 2 ? index - 0.5 + SideRange * share : index + share - 0.5;
    }

    /// <summary>Moves a node to just within a near wall, where it finds coatings, and interfaces in parts thinner than the pitch.</summary>
    private bool PullInside(ref Point p, double pitch)
    {
        Domain domain = medium.Domain;
        double reach = PullReach * pitch;
        double depth = Gauge.StandOff * pitch;
        if (domain.Bounds.DistanceSquared(p) > reach * reach)
            return false;
        if (domain.IsBox)
        {
            Point margin = (1 + PullOnward) * depth * new Point(1, 1, domain.Dimension - 2);
            p = Point.Min(Point.Max(p, domain.Bounds.Min + margin), domain.Bounds.Max - margin);
            return domain.Bounds.Contains(p);
        }
        int number = domain.NearestWithin(p, reach);
        if (number < 0)
            return false;
        ref readonly Facet facet = ref domain.Facets[number];
        Point wall = facet.Closest(p);
        p = wall + depth * (PullOnward * (wall - p).Normalized() - facet.Normal);
        return p.IsFinite && domain.Contains(p);
    }

    /// <summary>Lists the edges of a block that may hold a jump. Returns how many it has within the domain.</summary>
    [MethodImpl(Simd.Hot)]
    private int ListEdges(Index3 first, int width = BlockSide)
    {
        _edges.Clear();
        _describedEdges.Clear();
        int count = 0;
        int lastX = Last(first.X, width);
        int lastY = Last(first.Y, width);
        int lastZ = medium.Dimension == 2 ? 0 : Last(first.Z, width);
        for (int z = first.Z; z <= lastZ; z++)
        {
            for (int y = first.Y; y <= lastY; y++)
            {
                for (int x = first.X, node = (z * _side + y) * _side + x; x <= lastX; x++, node++)
                {
                    count += x < _side - 1 ? ListEdge(node, node + 1) : 0;
                    count += y < _side - 1 ? ListEdge(node, node + _side) : 0;
                    count += medium.Dimension == 3 && z < _side - 1 ? ListEdge(node, node + _side * _side) : 0;
                }
            }
        }
        return count;
    }

    private int Last(int first, int width) => first + width == _side - 1 ? _side - 1 : first + width - 1;

    [MethodImpl(Simd.Inline)]
    private int ListEdge(int from, int to)
    {
        if (double.IsNaN(_values[from] + _values[to]))
            return 0;
        if (Medium.Differ(_values[from], _values[to]) && !IsGentleSlope(from, to))
            (medium.AreInTwoParts(_nodes[from], _nodes[to]) ? _describedEdges : _edges).Add((from, to));
        return 1;
    }

    /// <summary>
    /// Clears most edges of a smooth η with one sample. A jump would put the middle off the mean of the ends by half its height.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private bool IsGentleSlope(int from, int to)
    {
        double a = _values[from], b = _values[to], mean = 0.5 * (a + b);
        return Math.Abs(a - b) < GentleChange * mean
            && Math.Abs(medium.At(0.5 * (_nodes[from] + _nodes[to])) - mean) < GentleBulge * mean;
    }

    /// <summary>
    /// Whether as many of the listed edges are jumps, and not just steep. If so, the one of that rank by ratio is a jump too.
    /// </summary>
    private bool AreJumps(int count, JumpFinder jumps)
    {
        bool IsJump((int From, int To) edge) => jumps.IsSharp(_nodes[edge.From], _values[edge.From], _nodes[edge.To], _values[edge.To]);
        if (_edges.Count <= count)
            return false;

        // Three edges from different parts of the list clear a steep but smooth η before anything is sorted.
        if (!IsJump(_edges[_edges.Count / 5]) && !IsJump(_edges[_edges.Count / 2]) && !IsJump(_edges[^1]))
            return false;
        Span<double> ranks = Buffers.Reserve(ref _ranks, _edges.Count).AsSpan(0, _edges.Count);
        for (int k = 0; k < ranks.Length; k++)
            ranks[k] = -Medium.Ratio(_values[_edges[k].From], _values[_edges[k].To]);
        ranks.Sort(CollectionsMarshal.AsSpan(_edges));

        // A steeper edge is tried too, so that one jump among slopes does not decide.
        return IsJump(_edges[count]) && IsJump(_edges[count / 3]);
    }
}
