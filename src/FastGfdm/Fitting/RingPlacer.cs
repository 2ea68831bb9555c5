namespace FastGfdm.Fitting;

/// <summary>Puts a ring round each crease in a tile; in space, a row of rings along each curve.</summary>
internal sealed class RingPlacer(SheetProbe probe, Layout layout, Bins<Crease> creases)
{
    /// <summary>A ring is refused within this share of a step from another on its curve: over half, so that a step takes one.</summary>
    private const double Gap = 0.57;

    /// <summary>The same for a ring that is level with another's. That matters more than even spacing.</summary>
    private const double AbreastGap = 0.2;

    /// <summary>Curves within 14° of each other run side by side.</summary>
    private const double AbreastCosine = 0.97;

    private readonly FeatureFinder _finder = new(probe);
    private readonly Queue<Ring> _front = new(layout.Rings.Items);

    public void Place(List<Crease> own)
    {
        Spread();
        foreach (Crease crease in own)
        {
            double h = probe.H(crease.Position);
            PlaceAbreast(crease, probe.Gauge.Step * h, h);
            Spread();
        }
    }

    private void Spread()
    {
        while (probe.Medium.Dimension == 3 && _front.TryDequeue(out Ring from))
        {
            double h = probe.H(from.Position);
            foreach (double step in (ReadOnlySpan<double>)[from.Step, -from.Step])
            {
                Crease guess = from.Crease.Moved(step * from.Crease.Axis);
                if (probe.Room.Contains(guess.Position) && IsFree(guess, Gap * from.Step, h)
                    && _finder.Slide(from.Crease, guess.Position, h) is Crease crease)
                    PlaceAbreast(crease, from.Step, h);
            }
        }
    }

    /// <summary>Places a ring, and level with it those of the curves that run close beside, as along the rim of a thin plate.</summary>
    private void PlaceAbreast(Crease crease, double step, double h)
    {
        double next = Math.Min(Gauge.Growth * step, probe.Gauge.Step * h);
        if (!TryPlace(crease, Gap * step, next, h) || probe.Medium.Dimension == 2)
            return;
        foreach (Crease other in creases.Near(crease.Position, Gauge.Layer * h))
        {
            Crease guess = other.Moved(Point.Dot(crease.Position - other.Position, other.Axis) * other.Axis);
            if (Math.Abs(Point.Dot(other.Axis, crease.Axis)) > AbreastCosine && IsFree(guess, AbreastGap * step, h)
                && _finder.Slide(other, guess.Position, h) is Crease level)
                TryPlace(level, AbreastGap * step, next, h);
        }
    }

    private bool TryPlace(Crease crease, double gap, double next, double h)
    {
        if (!IsFree(crease, gap, h))
            return false;
        if (new RingBuilder(probe, _finder).Largest(crease, Gauge.RingRadius * h, next, h) is not Group group)
            return false;
        if (group.Points.Any(point => layout.IsInBall(point.Position, h)) || layout.Crowds(group, group.Rings[0].Radius))
            return false;
        layout.Place(group);
        _front.Enqueue(group.Rings[0]);
        return true;
    }

    private bool IsFree(Crease crease, double gap, double h)
    {
        foreach (Ring ring in layout.Rings.Near(crease.Position, gap))
        {
            if (ring.Crease.SharesCurve(crease, h) || (ring.Position - crease.Position).Length < ring.Radius)
                return false;
        }
        return !layout.IsInBall(crease.Position, h);
    }
}
