namespace FastGfdm.Clouds;

/// <summary>A place on a sheet that lies in the cell of a point which has no mirror image across it.</summary>
internal readonly record struct Intrusion(Foot Foot, Point Intruder);

/// <summary>Checks that the faces between the new points lie on the sheets. For one thread.</summary>
/// <remarks>The slack is how far a face may stand off its sheet, as a share of the offset of the pair there.</remarks>
internal sealed class FitCheck(SheetProbe probe, Layout layout, double slack)
{
    private readonly List<(Point Offset, bool IsForeign)> _rivals = [];

    /// <summary>Whether the point nearest to a foot belongs to a pair on its sheet, near enough that no old point can be nearer.</summary>
    public bool Fits(Foot foot, double h)
    {
        double own = double.PositiveInfinity, foreign = own;
        foreach (NewPoint point in layout.Points.Near(foot.Position, 0.53 * h))
        {
            double distance = (point.Position - foot.Position).LengthSquared;
            if (point.Mirror is Foot mirror && mirror.SharesSheet(foot, h))
                own = Math.Min(own, distance - 4 * slack * (point.Position - mirror.Position).LengthSquared);
            else
                foreign = Math.Min(foreign, distance);
        }
        return own < foreign;
    }

    /// <summary>Walks from a pair's foot to the rim of its face in all directions, and looks at who holds the sheet just beyond.</summary>
    public List<Intrusion> Intrusions(Pair pair)
    {
        List<Intrusion> found = [];
        double h = probe.H(pair.Position), cover = 0.53 * h;
        if (!FindRivals(pair, h))
            return found;
        foreach (Point tangent in probe.Tangents(pair.Foot.Normal, stackalloc Point[SheetProbe.MostTangents]))
        {
            // A rival at r draws level at the distance s where s² + offset² = |s·tangent − r|².
            (double rim, Point? intruder) = (cover, null);
            foreach ((Point offset, bool isForeign) in _rivals)
            {
                double ahead = Point.Dot(offset, tangent), level = (offset.LengthSquared - pair.Offset * pair.Offset) / (2 * ahead);
                if (ahead > 0 && level < rim)
                    (rim, intruder) = (level, isForeign ? pair.Position + offset : null);
            }
            if (intruder is Point point && Beyond(pair.Foot, Math.Max(rim, 0) * tangent, tangent, h) is Foot foot && !Fits(foot, h))
                found.Add(new Intrusion(foot, point));
        }
        return found;
    }

    private Foot? Beyond(Foot from, Point rim, Point tangent, double h)
    {
        Foot guess = from.Moved(1.07 * rim + 4 * Gauge.Detail * h * tangent);
        return probe.Medium.Domain.Contains(guess.Position) ? probe.Project(guess, 0.03 * rim.Length, h) : null;
    }

    /// <summary>Lists the points near a pair, and tells whether any is foreign to its sheet.</summary>
    private bool FindRivals(Pair pair, double h)
    {
        _rivals.Clear();
        bool any = false;
        foreach (NewPoint point in layout.Points.Near(pair.Position, 0.71 * h))
        {
            if (point.Mirror == pair.Foot)
                continue;
            bool isForeign = !(point.Mirror?.SharesSheet(pair.Foot, h) ?? false);
            _rivals.Add((point.Position - pair.Position, isForeign));
            any |= isForeign;
        }
        return any;
    }
}
