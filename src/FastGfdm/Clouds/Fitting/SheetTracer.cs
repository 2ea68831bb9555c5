using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>
/// Spreads feet over the sheets in one tile, from the places where they were seen. That follows a layer which few samples hit.
/// </summary>
internal sealed class SheetTracer(SheetProbe probe, Scan scan)
{
    private readonly Bins<Foot> _feet = new(probe.Tile.Box.Min, probe.Tile.SmallestH);
    private readonly Queue<Foot> _front = [];

    /// <summary>The feet on the sheets that the tile's own scan saw.</summary>
    public List<Foot> Start()
    {
        foreach ((Jump jump, Point direction) in scan.Sightings)
        {
            double h = probe.H(jump.Position);
            if (!IsKnown(jump, direction, h) && probe.FootAt(jump, direction, h, isRough: true) is Foot foot && IsFree(foot, h))
                Add(foot);
        }
        Spread();
        return [.. _feet.Items];
    }

    /// <summary>The tile's own feet, and more on sheets that only its neighbours have found.</summary>
    public List<Foot> Continue(List<Foot> own, List<Foot> beyond)
    {
        own.Concat(beyond).ToList().ForEach(_feet.Add);
        beyond.ForEach(_front.Enqueue);
        Spread();
        return [.. own, .. _feet.Items.Skip(own.Count + beyond.Count)];
    }

    private void Add(Foot foot)
    {
        _feet.Add(foot);
        _front.Enqueue(foot);
    }

    private void Spread()
    {
        Span<Point> hexagon = stackalloc Point[6];
        while (_front.TryDequeue(out Foot from))
        {
            double h = probe.H(from.Position), step = probe.Gauge.Step * h;
            foreach (Point tangent in probe.Tangents(from.Normal, hexagon))
            {
                Foot guess = from.Moved(step * tangent);
                if (probe.Tile.Box.Contains(guess.Position) && IsFree(guess, h) && !scan.IsCrowded(guess.Position)
                    && probe.Project(guess, 0.5 * step, h, isRough: true) is Foot foot && IsFree(foot, h))
                    Add(foot);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private bool IsFree(Foot foot, double h)
    {
        foreach (Foot other in _feet.Near(foot.Position, probe.Gauge.Gap * probe.Gauge.Step * h))
        {
            if (other.SharesSheet(foot, h))
                return false;
        }
        return true;
    }

    /// <summary>Saves measuring the normal at a jump that lies near the tangent plane of a near foot.</summary>
    [MethodImpl(Simd.Hot)]
    private bool IsKnown(Jump jump, Point direction, double h)
    {
        foreach (Foot foot in _feet.Near(jump.Position, probe.Gauge.Gap * probe.Gauge.Step * h))
        {
            Point offset = jump.Position - foot.Position;
            if (Point.Dot(foot.Normal, direction) > 0 == jump.After > jump.Before
                && Math.Abs(Point.Dot(offset, foot.Normal)) < 4 * Gauge.Detail * h + 0.11 * offset.LengthSquared / h)
                return true;
        }
        return false;
    }
}
