using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>A tile with all new points in and around it: says which old points must go, and where the fit has failed.</summary>
internal sealed class FittedTile
{
    private readonly TileFit _fit;
    private readonly SheetProbe _probe;
    private readonly Layout _layout;

    public FittedTile(TileFit fit, Layout layout)
    {
        (_fit, _probe, _layout) = (fit, fit.NewProbe(), layout.Over(fit.Tile));
        foreach (Group group in fit.Neighbours.SelectMany(other => other.Groups))
            _layout.See(group);
    }

    /// <summary>Those of some runs of old points that would spoil a face or crowd a new point.</summary>
    [MethodImpl(Simd.Hot)]
    public List<int> Displaced(GeneratedPoints points, IEnumerable<(int Start, int End)> runs)
    {
        List<int> displaced = [];
        foreach ((int start, int end) in _layout.Points.Items.Count == 0 ? [] : runs)
        {
            for (int i = start; i < end; i++)
            {
                if (_layout.HasPointNear(points[i], 0.8 * _fit.Tile.LargestH) && Displaces(points[i]))
                    displaced.Add(i);
            }
        }
        return displaced;
    }

    /// <summary>The places, at least h apart, where no face lies on a jump that was seen.</summary>
    public IEnumerable<Point> UnfittedPlaces()
    {
        var check = new FitCheck(_probe, _layout, slack: 0.047);
        IEnumerable<Point> misfits = _fit.Feet.Where(foot => !check.Fits(foot, _probe.H(foot.Position)))
            .Concat(_fit.Groups.SelectMany(group => group.Pairs).SelectMany(check.Intrusions).Select(intrusion => intrusion.Foot))
            .Select(foot => foot.Position);
        var walls = new WallCheck(_probe, _layout);
        IEnumerable<Point> exposed = _fit.Groups.SelectMany(group => group.Points).Where(point => walls.Find(point) is not null)
            .Select(point => point.Position);
        IEnumerable<Point> bare =
            _fit.Scan.Sightings.Select(seen => seen.Jump.Position).Where(p => !_layout.HasPointNear(p, 0.53 * _probe.H(p)));
        IEnumerable<Point> open = _fit.Corners.Select(corner => corner.Position)
            .Where(p => _fit.Tile.Box.Contains(p) && !_layout.IsInBall(p, _probe.H(p)));
        List<Point> places = [];
        foreach (Point p in misfits.Concat(exposed).Concat(bare).Concat(open))
        {
            double h = _probe.H(p);
            if (!places.Exists(place => (place - p).Length < h))
                places.Add(p);
        }
        return places.Concat(_fit.Scan.Crowded.Select(block => block.Intersection(_probe.Medium.Domain.Bounds).Centre));
    }

    private bool Displaces(Point p)
    {
        double h = _probe.H(p);
        return _layout.HasPointNear(p, 0.93 * Packing.MinDistance * h) || _layout.SpoilsSheet(p, h) || _layout.SpoilsFeature(p, h);
    }
}
