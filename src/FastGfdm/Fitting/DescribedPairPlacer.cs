namespace FastGfdm.Fitting;

/// <summary>
/// Covers the described interfaces in a tile with pairs, as far as they are smooth and have room. Cells are cut by these interfaces
/// whatever their points, so any place may be left out: pairs only spare the cutting. Its probe must see all jumps.
/// </summary>
internal sealed class DescribedPairPlacer(Medium medium, SheetProbe probe, Layout layout)
{
    /// <summary>A pair displaces no point that is farther away than this multiple of h, and so none on a wall.</summary>
    private const double WallClearance = 0.65;

    /// <summary>From this multiple of h away, a pair cannot take a place from the faces that are fitted in full.</summary>
    private const double FitClearance = 0.97;

    /// <summary>A sheet that turns by an angle over a step leaves its tangent plane by half that angle times the step.</summary>
    private const double MostSag = 0.5 * PairPlacer.MostTurn;

    private readonly Queue<Pair> _front = new(layout.Pairs.Items.Where(pair => pair.IsOptional));

    public void Place(List<Sighting> sightings)
    {
        Spread();
        foreach ((Jump jump, Point direction) in sightings)
        {
            double h = probe.H(jump.Position);
            if (layout.HasPointNear(jump.Position, probe.Gauge.Step * h) || !IsClear(jump.Position, h))
                continue;

            // A rough normal is enough to turn down a thin layer or an edge, and takes far fewer samples.
            if (probe.FootAt(jump, direction, h, isRough: true) is not Foot rough || !IsSmooth(rough, h))
                continue;
            if (probe.Project(rough, 0, h) is Foot foot && TryPlace(foot, h))
                Spread();
        }
    }

    private void Spread()
    {
        Span<Point> buffer = stackalloc Point[SheetProbe.MostTangents];
        while (_front.TryDequeue(out Pair? from))
        {
            double h = probe.H(from.Position);
            Span<Point> tangents = probe.Tangents(from.Foot.Normal, buffer);
            Offers offers = layout.OffersOf(from, tangents, h);
            for (int k = 0; k < tangents.Length; k++)
            {
                if (offers.IsFree(k) && Offer(from, tangents[k], h) is Point taken)
                    offers.TakeNear(taken);
            }
        }
    }

    /// <summary>Tries a pair one step from another, and returns where it stands.</summary>
    private Point? Offer(Pair from, Point direction, double h)
    {
        Foot guess = from.Foot.Moved(from.Step * direction);
        if (!probe.Room.Contains(guess.Position) || !IsClear(guess.Position, h))
            return null;
        if (probe.Project(guess, MostSag * from.Step, h) is not Foot foot || layout.HasPairNear(foot, probe.Gauge.Gap * from.Step, h))
            return null;
        return TryPlace(foot, probe.H(foot.Position)) ? foot.Position : null;
    }

    private bool TryPlace(Foot foot, double h)
    {
        var pair = new Pair(foot, probe.Gauge.Offset * h, probe.Gauge.Step * h) { IsOptional = true };
        if (layout.Crowds(pair.Below.Position, pair.Offset) || layout.Crowds(pair.Above.Position, pair.Offset))
            return false;
        if (!IsClear(foot.Position, h) || !IsSmooth(foot, h) || HasFilm(foot, h))
            return false;
        layout.Place(pair);
        _front.Enqueue(pair);
        return true;
    }

    /// <summary>Whether a place is far from the walls and from all that is fitted in full.</summary>
    private bool IsClear(Point p, double h)
    {
        if (probe.Tile.HasWalls && medium.Domain.NearestWithin(p, WallClearance * h) >= 0)
            return false;
        foreach (ref readonly NewPoint point in layout.Points.Near(p, FitClearance * h))
        {
            if (point.Pair is not { IsOptional: true })
                return false;
        }
        return true;
    }

    /// <summary>Whether a third part lies between the two sides of a foot. The pair's face would split such a film lengthwise.</summary>
    private bool HasFilm(Foot foot, double h)
    {
        const int Bisections = 16;
        (Point low, Point high) = (foot.Position - Gauge.Detail * h * foot.Normal, foot.Position + Gauge.Detail * h * foot.Normal);
        (double below, double above) = (medium.PartAt(low), medium.PartAt(high));
        for (int step = 0; step < Bisections; step++)
        {
            Point middle = 0.5 * (low + high);
            double part = medium.PartAt(middle);
            if (part != below && part != above)
                return true;
            (low, high) = part == below ? (middle, high) : (low, middle);
        }
        return false;
    }

    /// <summary>Whether the same two parts lie on the two sides of a foot: for a layer's depth, and for a step all round.</summary>
    private bool IsSmooth(Foot foot, double h)
    {
        double step = probe.Gauge.Step * h;
        Point sag = MostSag * step * foot.Normal;
        double below = medium.PartAt(foot.Position - sag);
        double above = medium.PartAt(foot.Position + sag);
        bool Separates(Point p, Point rise) => medium.PartAt(p - rise) == below && medium.PartAt(p + rise) == above;

        if (below == above)
            return false;
        foreach (double depth in (ReadOnlySpan<double>)[Gauge.Layer, probe.Gauge.Offset, Gauge.Detail])
        {
            if (!Separates(foot.Position, depth * h * foot.Normal))
                return false;
        }
        foreach (Point tangent in probe.Tangents(foot.Normal, stackalloc Point[SheetProbe.Hexagon]))
        {
            if (!Separates(foot.Position + step * tangent, sag))
                return false;
        }
        return true;
    }
}
