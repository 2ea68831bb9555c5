namespace FastGfdm.Fitting;

/// <summary>
/// Puts points on a circle round a crease: a pair across each branch, and a point on each wall. Every place near the crease then belongs
/// to the point nearest to it in angle, so the faces follow the branches, whatever their angles.
/// </summary>
internal sealed class RingBuilder(SheetProbe probe, FeatureFinder finder)
{
    private const double Shrink = 0.71, WidestHalfAngle = 0.53, WidestGap = 1.7, MostCurving = 0.41;

    /// <summary>The radii to try, from the largest down.</summary>
    public static IEnumerable<double> Radii(double largest, double h)
    {
        for (double radius = largest; radius > Gauge.Detail * h; radius *= Shrink)
            yield return radius;
    }

    /// <summary>The largest ring that has room, up to a radius.</summary>
    public Group? Largest(Crease crease, double largest, double step, double h) => finder.Branches(crease, h) is List<Branch> branches
        ? Radii(largest, h).Select(radius => Build(crease, branches, radius, step, h)).FirstOrDefault(ring => ring is not null)
        : null;

    /// <summary>A ring of a given radius, or null if another sheet or feature is within twice that.</summary>
    public Group? Build(Crease crease, List<Branch> branches, double radius, double step, double h)
    {
        if (!AreAlike(branches, finder.Crossings(crease, 2.03 * radius)))
            return null;
        List<Branch> rim = finder.Crossings(crease, radius);
        if (!AreAlike(branches, rim))
            return null;

        var group = new Group();
        group.Rings.Add(new Ring(crease, radius, probe.Medium.Dimension == 2 ? 0 : step));
        double[] halfAngles = [.. rim.Select((_, k) => HalfAngle(rim, k))];
        for (int k = 0; k < rim.Count; k++)
        {
            bool isAdded = rim[k].Jump.IsWall
                ? AddWallPoint(group, crease, rim[k], radius)
                : AddPair(group, crease, rim[k], radius, halfAngles[k], h);
            if (!isAdded)
                return null;
            if (rim[k].Jump.After != Medium.Outside)
                FillGap(group, crease, radius, rim[k].Angle + halfAngles[k], Gap(rim, k) - halfAngles[k] - halfAngles[(k + 1) % rim.Count]);
        }
        return group.Points.All(point => probe.Medium.At(point.Position) > 0) ? group : null;
    }

    /// <summary>
    /// Whether two circles cross the same sheets. One near the angle zero may be the first on one and the last on the other.
    /// </summary>
    private static bool AreAlike(List<Branch> inner, List<Branch> outer) =>
        inner.Count == outer.Count && inner.TrueForAll(branch => outer.Exists(other =>
            other.Jump.IsWall == branch.Jump.IsWall && other.Jump.After > other.Jump.Before == branch.Jump.After > branch.Jump.Before
            && Math.Abs(Math.IEEERemainder(other.Angle - branch.Angle, Math.Tau)) < MostCurving));

    /// <summary>The angle from a branch to the next.</summary>
    private static double Gap(List<Branch> rim, int k) =>
        k + 1 < rim.Count ? rim[k + 1].Angle - rim[k].Angle : rim[0].Angle + Math.Tau - rim[k].Angle;

    /// <summary>The angle from a branch to its points, which spaces them evenly over the narrower of its two sectors.</summary>
    private static double HalfAngle(List<Branch> rim, int k)
    {
        int before = (k + rim.Count - 1) % rim.Count, after = (k + 1) % rim.Count;
        double behind = Gap(rim, before) / (rim[before].Jump.IsWall ? 3 : 4), ahead = Gap(rim, k) / (rim[after].Jump.IsWall ? 3 : 4);
        return rim[k].Jump.IsWall ? 0 : Math.Min(WidestHalfAngle, Math.Min(behind, ahead));
    }

    private bool AddWallPoint(Group group, Crease crease, Branch branch, double radius)
    {
        // The branch lies on a chord, a little inside the circle, and the wall may bend between the two.
        Point p = probe.Medium.Domain.Nearest(branch.Jump.Position).Position;
        for (int iteration = 0; iteration < 3; iteration++)
            p = probe.Medium.Domain.Nearest(crease.Position + radius * (p - crease.Position).Normalized()).Position;
        group.Singles.Add(new NewPoint(p, IsOnWall: true));
        return p.IsFinite;
    }

    private bool AddPair(Group group, Crease crease, Branch branch, double radius, double halfAngle, double h)
    {
        Point heading = (branch.Jump.Position - crease.Position).Normalized();
        Point guess = crease.Position + radius * Math.Cos(halfAngle) * heading;
        if (probe.FootAt(branch.Jump, branch.Direction, h, isRough: true) is not Foot onChord
            || probe.Project(onChord with { Position = guess }, 0.2 * radius, h) is not Foot foot)
            return false;
        double distance = (foot.Position - crease.Position).Length, offset = Math.Sqrt(radius * radius - distance * distance);
        heading = (heading - Point.Dot(heading, foot.Normal) * foot.Normal).Normalized();
        group.Pairs.Add(new Pair(foot, offset, probe.Gauge.Step * h * Math.Min(1, radius / (Gauge.RingRadius * h)), heading));
        return offset > 0.3 * radius * Math.Sin(halfAngle) && heading.IsFinite;
    }

    private static void FillGap(Group group, Crease crease, double radius, double start, double gap)
    {
        (Point x, Point y) = FeatureFinder.Frame(crease);
        int parts = (int)Math.Ceiling(gap / WidestGap);
        for (int k = 1; k < parts; k++)
        {
            (double sin, double cos) = Math.SinCos(start + gap * k / parts);
            group.Singles.Add(new NewPoint(crease.Position + radius * (cos * x + sin * y), IsOnWall: false));
        }
    }
}
