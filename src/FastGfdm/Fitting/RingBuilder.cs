namespace FastGfdm.Fitting;

/// <summary>
/// Puts points on a circle round a crease: a pair across each branch, and a point on each wall. Every place near the crease then belongs
/// to the point nearest to it in angle, so the faces follow the branches, whatever their angles.
/// </summary>
internal sealed class RingBuilder(SheetProbe probe, FeatureFinder finder)
{
    /// <summary>A pair on a circle or a sphere whose offset is below this share of the planned one has lost its sheet.</summary>
    public const double LeastOffsetShare = 0.3;

    /// <summary>From one radius to the next that is tried, so that two tries halve it.</summary>
    private const double Shrink = 0.71;

    /// <summary>The widest angle from a branch to its points, in radians. A full ring's pairs then have about the usual offset.</summary>
    private const double WidestHalfAngle = 0.53;

    /// <summary>The widest angle between neighbours on a ring, in radians. A right angle needs no further point.</summary>
    private const double WidestGap = 1.7;

    /// <summary>The most that a branch may turn between two circles, in radians: about one chord of their search.</summary>
    private const double MostCurving = 0.41;

    /// <summary>No other feature may be within so many radii, which leaves it room for a ring of the same size.</summary>
    private const double ClearRadii = 2.03;

    /// <summary>How far a sheet may be from its straight branch, as a share of the radius.</summary>
    private const double BranchReach = 0.2;

    /// <summary>The steps to and fro between the circle and a wall that bends. One is exact for a flat wall.</summary>
    private const int WallIterations = 3;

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
        if (!AreAlike(branches, finder.Crossings(crease, ClearRadii * radius)))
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
            double gap = Gap(rim, k) - halfAngles[k] - halfAngles[(k + 1) % rim.Count];
            if (rim[k].Jump.After != Medium.Outside)
                FillGap(group, crease, radius, rim[k].Angle + halfAngles[k], gap);
        }
        return group.Points.All(point => probe.Medium.At(point.Position) > 0) ? group : null;
    }

    /// <summary>
    /// Whether two circles cross the same sheets. One near the angle zero may be the first on one and the last on the other.
    /// </summary>
    private static bool AreAlike(List<Branch> inner, List<Branch> outer) =>
        inner.Count == outer.Count && inner.TrueForAll(branch => outer.Exists(other => AreAlike(branch, other)));

    private static bool AreAlike(Branch inner, Branch outer)
    {
        bool riseAlike = outer.Jump.After > outer.Jump.Before == inner.Jump.After > inner.Jump.Before;
        double turn = Math.Abs(Math.IEEERemainder(outer.Angle - inner.Angle, Math.Tau));
        return outer.Jump.IsWall == inner.Jump.IsWall && riseAlike && turn < MostCurving;
    }

    /// <summary>The angle from a branch to the next.</summary>
    private static double Gap(List<Branch> rim, int k) =>
        k + 1 < rim.Count ? rim[k + 1].Angle - rim[k].Angle : rim[0].Angle + Math.Tau - rim[k].Angle;

    /// <summary>The angle from a branch to its points, which spaces them evenly over the narrower of its two sectors.</summary>
    private static double HalfAngle(List<Branch> rim, int k)
    {
        int before = (k + rim.Count - 1) % rim.Count, after = (k + 1) % rim.Count;
        double behind = Gap(rim, before) / rim[before].Jump.OffsetsInGap;
        double ahead = Gap(rim, k) / rim[after].Jump.OffsetsInGap;
        return rim[k].Jump.IsWall ? 0 : Math.Min(WidestHalfAngle, Math.Min(behind, ahead));
    }

    private bool AddWallPoint(Group group, Crease crease, Branch branch, double radius)
    {
        // The branch lies on a chord, a little inside the circle, and the wall may bend between the two.
        Point p = probe.Medium.Domain.Nearest(branch.Jump.Position).Position;
        for (int iteration = 0; iteration < WallIterations; iteration++)
            p = probe.Medium.Domain.Nearest(crease.Position + radius * (p - crease.Position).Normalized()).Position;
        group.Singles.Add(new NewPoint(p, IsOnWall: true));
        return p.IsFinite;
    }

    private bool AddPair(Group group, Crease crease, Branch branch, double radius, double halfAngle, double h)
    {
        Point heading = (branch.Jump.Position - crease.Position).Normalized();
        Point guess = crease.Position + radius * Math.Cos(halfAngle) * heading;
        if (probe.FootAt(branch.Jump, branch.Direction, h, isRough: true) is not Foot onChord
            || probe.Project(onChord with { Position = guess }, BranchReach * radius, h) is not Foot foot)
            return false;
        double distance = (foot.Position - crease.Position).Length;
        double offset = Math.Sqrt(radius * radius - distance * distance);
        heading = (heading - Point.Dot(heading, foot.Normal) * foot.Normal).Normalized();
        double step = probe.Gauge.Step * h * Math.Min(1, radius / (Gauge.RingRadius * h));
        group.Pairs.Add(new Pair(foot, offset, step, heading));
        return offset > LeastOffsetShare * radius * Math.Sin(halfAngle) && heading.IsFinite;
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
