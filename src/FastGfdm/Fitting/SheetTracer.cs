namespace FastGfdm.Fitting;

/// <summary>
/// Spreads feet over the sheets in one tile, from the places where they were seen. That follows a layer which few samples hit.
/// </summary>
internal sealed class SheetTracer(SheetProbe probe, Scan scan, Bins<Foot> feet)
{
    /// <summary>Two rough normals of a flat sheet differ by less than the root of this.</summary>
    private const double FlatTurnSquared = 1e-6;

    /// <summary>A sheet with a radius of 4.5 h leaves its tangent plane by this times distance² / h.</summary>
    private const double GentleCurving = 0.11;

    /// <summary>The feet before this one have made their offers.</summary>
    private int _front;

    /// <summary>The feet on the sheets that the tile's own scan saw.</summary>
    public List<Foot> Start()
    {
        foreach ((Jump jump, Point direction) in scan.Sightings)
        {
            double h = probe.H(jump.Position);
            if (!IsKnown(jump, direction, h) && probe.FootAt(jump, direction, h, isRough: true) is Foot foot && IsFree(foot, h))
                feet.Add(foot);

            // A new foot is cheapest by spreading where the sheet is flat, and from a sighting where it curves.
            if (feet.Items is [.., Foot before, Foot last] && (last.Normal - before.Normal).LengthSquared < FlatTurnSquared)
                Spread();
        }
        Spread();
        return new(feet.Items);
    }

    /// <summary>The tile's own feet, and more on sheets that only its neighbours have found.</summary>
    public List<Foot> Continue(List<Foot> own, List<Foot> beyond)
    {
        own.ForEach(foot => feet.Add(foot));
        beyond.ForEach(foot => feet.Add(foot));
        _front = own.Count;
        Spread();
        List<Foot> found = new(feet.Items);
        found.RemoveRange(own.Count, beyond.Count);
        return found;
    }

    private void Spread()
    {
        Span<Point> hexagon = stackalloc Point[SheetProbe.Hexagon];
        for (; _front < feet.Items.Count; _front++)
        {
            Foot from = feet.Items[_front];
            double h = probe.H(from.Position), step = probe.Gauge.Step * h;
            Span<Point> tangents = probe.Tangents(from.Normal, hexagon);
            var offers = new Offers(from, tangents, step, probe.Gauge.Gap * step);
            foreach (ref readonly Foot other in feet.Near(from.Position, offers.Reach))
            {
                if (other.SharesSheet(from, h))
                    offers.TakeNear(other.Position);
            }
            for (int k = 0; k < tangents.Length; k++)
            {
                if (offers.IsFree(k))
                    Offer(from.Moved(step * tangents[k]), step, h);
            }
        }
    }

    private void Offer(in Foot guess, double step, double h)
    {
        if (probe.Tile.Box.Contains(guess.Position) && !scan.IsCrowded(guess.Position)
            && probe.Project(guess, SheetProbe.StepReach * step, h) is Foot foot && IsFree(foot, h))
            feet.Add(foot);
    }

    private bool IsFree(in Foot foot, double h)
    {
        foreach (ref readonly Foot other in feet.Near(foot.Position, probe.Gauge.Gap * probe.Gauge.Step * h))
        {
            if (other.SharesSheet(foot, h))
                return false;
        }
        return true;
    }

    /// <summary>Saves measuring the normal at a jump that lies near the tangent plane of a near foot.</summary>
    private bool IsKnown(Jump jump, Point direction, double h)
    {
        foreach (ref readonly Foot foot in feet.Near(jump.Position, probe.Gauge.Gap * probe.Gauge.Step * h))
        {
            Point offset = jump.Position - foot.Position;
            bool facesAlike = Point.Dot(foot.Normal, direction) > 0 == jump.After > jump.Before;
            double allowed = Gauge.StandOff * h + GentleCurving * offset.LengthSquared / h;
            if (facesAlike && Math.Abs(Point.Dot(offset, foot.Normal)) < allowed)
                return true;
        }
        return false;
    }
}
