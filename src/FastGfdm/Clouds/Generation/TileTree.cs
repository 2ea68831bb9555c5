using FastGfdm.Geometry;

namespace FastGfdm.Clouds;

/// <summary>
/// A quadtree or an octree whose leaves are a fixed multiple of the local h wide. A tile depends only on the domain and on h, and is
/// made when it is first visited, so a part of a cloud costs only its own tiles. For one thread at a time.
/// </summary>
internal sealed class TileTree
{
    private const int MaxLevel = 30;

    private readonly Domain _domain;
    private readonly Spacing _h;
    private readonly CancellationToken _cancellation;
    private readonly Point _origin;
    private readonly double _rootWidth, _leafWidth;
    private readonly Tile _root;

    public TileTree(Domain domain, Spacing h, CancellationToken cancellation)
    {
        (_domain, _h, _cancellation) = (domain, h, cancellation);

        // Wide enough to make the work at a tile's border small, and narrow enough for many threads and thin margins.
        _leafWidth = domain.Dimension == 2 ? 24 : 6;

        // The odd offset keeps the tiles' borders off the domain's own planes.
        Point size = domain.Bounds.Size;
        double extent = size[size.LargestAxis], unit = Math.Min(h.At(domain.Facets[0].A), extent);
        _origin = domain.Bounds.Min - unit * new Point(0.0731, 0.0677, domain.Dimension == 2 ? 0 : 0.0613);
        for (_rootWidth = _leafWidth * unit; _rootWidth < extent + 0.0917 * unit;)
            _rootWidth *= 2;
        _root = Make(0, default);
    }

    /// <summary>Adds the leaves whose points may lie in a box, always in the same order.</summary>
    public void Collect(Bounds box, List<Tile> leaves) => Collect(_root, box, leaves);

    public List<Tile> Neighbours(Tile tile)
    {
        if (tile.Neighbours is null)
            Collect(tile.Box.Inflated(tile.Reach), tile.Neighbours = []);
        return tile.Neighbours;
    }

    /// <summary>The leaf that holds a point of the boundary.</summary>
    public Tile LeafAt(Point p)
    {
        Tile tile = _root;
        while (tile.Children is not null)
        {
            Point offset = p - tile.Box.Centre;
            tile = Child(tile, (offset.X > 0 ? 1 : 0) | (offset.Y > 0 ? 2 : 0) | (offset.Z > 0 ? 4 : 0));
        }
        return tile;
    }

    private void Collect(Tile tile, Bounds box, List<Tile> leaves)
    {
        if (tile.Children is null)
        {
            if (tile.Box.Inflated(tile.Overhang + _domain.Tolerance).Intersects(box))
                leaves.Add(tile);
            return;
        }
        for (int child = 0; child < tile.Children.Length; child++)
        {
            Bounds place = tile.Children[child]?.Box ?? BoxOf(tile.Level + 1, 2 * tile.Index + Index3.Corner(child));
            if (place.Inflated(Tile.MaxOverhang * tile.Width).Intersects(box))
                Collect(Child(tile, child), box, leaves);
        }
    }

    private Tile Child(Tile tile, int child) => tile.Children![child] ??= Make(tile.Level + 1, 2 * tile.Index + Index3.Corner(child));

    private Bounds BoxOf(int level, Index3 index)
    {
        double width = _rootWidth / (1 << level);
        Index3 beyond = index + Index3.Corner((1 << _domain.Dimension) - 1);
        return new Bounds(_origin + width * index.ToPoint(), _origin + width * beyond.ToPoint());
    }

    private Tile Make(int level, Index3 index)
    {
        _cancellation.ThrowIfCancellationRequested();
        var tile = new Tile(level, index, BoxOf(level, index));
        bool isCut = _domain.AnyFacetNear(tile.Box);
        if (!(isCut || _domain.Contains(tile.Box.Centre)))
        {
            tile.Children = [];
            return tile;
        }

        double limit = tile.Width / (1.0173 * _leafWidth);
        (double smallest, double largest) = _h.Varying is null ? (_h.Constant, _h.Constant) : SampleH(tile, isCut, limit);
        if (smallest < limit && (level == MaxLevel || smallest < 100 * _domain.Tolerance))
        {
            throw InvalidInputException.Because(
                $"h is {smallest:G3} near {tile.Box.Centre}, which is too small beside the domain's size and coordinates; make it larger.");
        }
        if (smallest < limit)
        {
            tile.Children = new Tile?[1 << _domain.Dimension];
            return tile;
        }
        tile.LargestH = Math.Min(largest, Tile.MaxH * tile.Width);
        tile.SmallestH = Math.Min(smallest, tile.LargestH);
        tile.HasWalls = isCut || _domain.AnyFacetNear(tile.Box.Inflated(tile.Reach));
        return tile;
    }

    /// <summary>
    /// The range of h, or any value below the limit. It is asked only within the domain, since it may be invalid outside.
    /// </summary>
    private (double Smallest, double Largest) SampleH(Tile tile, bool isCut, double limit)
    {
        int last = _domain.Dimension == 2 ? 12 : 4;
        double step = tile.Width / last, smallest = double.PositiveInfinity, largest = 0;
        foreach (Index3 node in Index3.Range(default, new Index3(last, last, _domain.Dimension == 2 ? 0 : last)))
        {
            Point p = tile.Box.Min + step * node.ToPoint();
            if (isCut && !_domain.Contains(p))
            {
                if (_domain.NearestWithin(p, step) is not (int facet and >= 0))
                    continue;
                p = _domain.Facets[facet].Closest(p);
            }
            double h = _h.At(p);
            (smallest, largest) = (Math.Min(smallest, h), Math.Max(largest, h));
            if (smallest < limit)
                break;
        }

        // Between the samples h may be somewhat larger. A tile that only grazes the domain has none.
        return largest > 0 ? (smallest, 1.25 * largest) : (tile.Width, tile.Width);
    }
}
