using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Fitting;

/// <summary>The old points <c>Start ≤ i &lt; End</c>, which all lie in one tile.</summary>
internal sealed record PointRun(Tile Tile, int Start, int End);

/// <summary>A tile with all new points in and around it: says which old points must go, and where the fit has failed.</summary>
internal sealed class FittedTile
{
    /// <summary>An old point with no new one within this multiple of h is too far from any pair or ring to spoil it.</summary>
    private const double SpoilingReach = 0.8;

    /// <summary>An old point may be a little closer to a new one than to another old one, which keeps the holes smaller.</summary>
    private const double LeastDistance = 0.93 * Packing.MinDistance;

    /// <summary>The misfit that a curved sheet is allowed, as a share of a pair's offset: about 0.01 h.</summary>
    private const double CurvedSlack = 0.047;

    private readonly TileFit _fit;
    private readonly SheetProbe _probe;
    private readonly Layout _layout;
    private readonly List<Point> _places = [];

    public FittedTile(TileFit fit, Layout layout)
    {
        _fit = fit;
        _probe = fit.NewProbe();
        _layout = layout.Over(fit.Tile);
        foreach (Group group in fit.Neighbours.SelectMany(other => other.Groups))
            _layout.See(group);
    }

    /// <summary>Those of some runs of old points that would spoil a face or crowd a new point.</summary>
    [MethodImpl(Simd.Hot)]
    public List<int> Displaced(GeneratedPoints points, IEnumerable<PointRun> runs)
    {
        List<int> displaced = [];
        if (_layout.Points.Items.Count == 0)
            return displaced;
        foreach ((_, int start, int end) in runs)
        {
            for (int i = start; i < end; i++)
            {
                if (_layout.HasPointNear(points[i], SpoilingReach * _fit.Tile.LargestH) && Displaces(points[i]))
                    displaced.Add(i);
            }
        }
        return displaced;
    }

    /// <summary>The number of places in a window, at least h apart, where no face lies on an opaque jump that was seen.</summary>
    public int CountUnfittedPlaces(Bounds window)
    {
        var check = new FitCheck(_probe, _layout, CurvedSlack);
        var walls = new WallCheck(_probe, _layout);
        foreach (Foot foot in _fit.Feet)
        {
            if (!check.Fits(foot, _probe.H(foot.Position)))
                Note(foot.Position);
        }
        foreach (Group group in _fit.RequiredGroups)
        {
            foreach (Pair pair in group.Pairs)
                check.Intrusions(pair).ForEach(intrusion => Note(intrusion.Foot.Position));
            foreach (NewPoint point in group.Points)
            {
                if (walls.Find(point) is not null)
                    Note(point.Position);
            }
        }
        foreach ((Jump jump, _) in _fit.Scan.Sightings)
        {
            if (!_layout.HasPointNear(jump.Position, Gauge.CellReach * _probe.H(jump.Position)))
                Note(jump.Position);
        }
        foreach ((Point corner, _) in _fit.Corners)
        {
            if (_fit.Tile.Box.Contains(corner) && !_layout.IsInBall(corner, _probe.H(corner)))
                Note(corner);
        }
        _fit.Scan.Crowded.ForEach(block => _places.Add(block.Intersection(_probe.Medium.Domain.Bounds).Centre));
        return _places.FindAll(window.Contains).Count;
    }

    private void Note(Point p)
    {
        double h = _probe.H(p);
        if (!_places.Exists(place => (place - p).Length < h))
            _places.Add(p);
    }

    private bool Displaces(Point p)
    {
        double h = _probe.H(p);
        return _layout.HasPointNear(p, LeastDistance * h) || _layout.SpoilsSheet(p, h) || _layout.SpoilsFeature(p, h);
    }
}
