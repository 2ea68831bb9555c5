namespace FastGfdm.Fitting;

/// <summary>
/// Puts one ring for each curve of a corner on a sphere round it, and a point on each other edge of the domain. Their cells are cones
/// with their tips in the corner.
/// </summary>
internal sealed class BallBuilder(SheetProbe probe, FeatureFinder finder)
{
    /// <summary>The widest angle from a sheet to the points of a pair on the sphere, in radians.</summary>
    private const double WidestHalfAngle = 0.43;

    /// <summary>Within 65° of a curve, its ring holds the sheet.</summary>
    private const double NearCurveCosine = 0.43;

    /// <summary>An edge of the domain leaves the corner if it passes within this share of the radius.</summary>
    private const double EdgeTolerance = 1e-3;

    /// <summary>An edge within 2° of a curve, the sharpest wedge that is found, is that curve.</summary>
    private const double SameCurveCosine = 0.9995;

    /// <summary>A ring keeps to less than half the angle to the next curve, and so stays nearest to its own.</summary>
    private const double RingAngleShare = 0.41;

    /// <summary>The widest angle from a curve to its ring, in radians: that share of a right angle, and a little more.</summary>
    private const double WidestRingAngle = 0.66;

    /// <summary>A pair below an edge's point rises to this share of its elevation, and so is nearer to the sheet.</summary>
    private const double ElevationShare = 0.6;

    /// <summary>Normals within 14° of each other belong to one sheet.</summary>
    private const double SameSheetCosine = 0.97;

    /// <summary>A direction is served by any point within so many half angles of it.</summary>
    private const double ServedHalfAngles = 1.3;

    /// <summary>How far a sheet may be from its tangent plane at the corner, as a share of the radius.</summary>
    private const double SheetReach = 0.1;

    /// <summary>The radii that a ring tries, which end at about a tenth of the first.</summary>
    private const int RingAttempts = 8;

    public Group? Build(Ball ball, double h)
    {
        (Point centre, double radius, List<Crease> curves) = ball;
        if (curves.Count < 2)
            return null;
        List<Point> edges = DomainCorners.EdgesFrom(probe.Medium.Domain, centre, EdgeTolerance * radius);
        edges.RemoveAll(edge => curves.Exists(curve => Point.Dot(curve.Axis, edge) > SameCurveCosine));
        List<Point> directions = [.. curves.Select(curve => curve.Axis), .. edges];

        var group = new Group();
        group.Balls.Add(ball);
        foreach (Crease curve in curves)
        {
            double cosine = directions.Where(other => other != curve.Axis).Max(other => Point.Dot(other, curve.Axis));
            double angle = Math.Min(WidestRingAngle, RingAngleShare * Math.Acos(Math.Clamp(cosine, -1, 1)));
            if (RingOnSphere(curve, centre, radius, angle, h) is not Group ring)
                return null;
            group.Add(ring);
        }
        foreach (Point edge in edges)
            group.Singles.Add(new NewPoint(probe.Medium.Domain.Nearest(centre + radius * edge).Position, IsOnWall: true));
        foreach (Point normal in SheetNormals(curves))
            FillSheet(group, normal, edges, h);
        return group;
    }

    /// <summary>Adds pairs where the rings alone do not hold a sheet, because it spans a wide angle, as at a re-entrant edge.</summary>
    private void FillSheet(Group group, Point normal, List<Point> edges, double h)
    {
        foreach (Point edge in edges)
        {
            // A pair straight below the edge's point, and nearer to the sheet, beats it everywhere.
            double sine = Point.Dot(edge, normal);
            double elevation = Math.Asin(Math.Min(1, Math.Abs(sine)));
            AddPair(group, normal, (edge - sine * normal).Normalized(), Math.Min(WidestHalfAngle, ElevationShare * elevation), h);
        }
        foreach (Point tangent in probe.Tangents(normal, stackalloc Point[SheetProbe.MostTangents]))
            AddPair(group, normal, tangent, WidestHalfAngle, h);
    }

    /// <summary>The normals of the interfaces that some curves lie on, each once.</summary>
    private static List<Point> SheetNormals(List<Crease> curves)
    {
        List<Point> normals = [];
        foreach (Foot foot in curves.SelectMany(curve => (Foot[])[curve.First, curve.Second]))
        {
            if (!foot.IsWall && !normals.Exists(known => Point.Dot(known, foot.Normal) > SameSheetCosine))
                normals.Add(foot.Normal);
        }
        return normals;
    }

    /// <summary>Puts a pair on the sphere if a sheet leaves the corner in a direction that has no curve and no point near it.</summary>
    private void AddPair(Group group, Point normal, Point direction, double halfAngle, double h)
    {
        (Point centre, double radius, List<Crease> curves) = group.Balls[0];
        Point guess = centre + radius * Math.Cos(halfAngle) * direction;
        if (!guess.IsFinite || curves.Exists(curve => Point.Dot(curve.Axis, direction) > NearCurveCosine))
            return;
        double served = radius * Math.Cos(ServedHalfAngles * halfAngle);
        if (group.Points.Any(point => Point.Dot(point.Position - centre, direction) > served))
            return;
        if (probe.Project(new Foot(guess, normal), SheetReach * radius, h) is not Foot foot)
            return;
        double offset = Math.Sqrt(radius * radius - (foot.Position - centre).LengthSquared);
        if (offset > RingBuilder.LeastOffsetShare * radius * Math.Sin(halfAngle) && probe.IsOnSheet(foot, offset))
            group.Pairs.Add(new Pair(foot, offset, Math.Min(probe.Gauge.Step * h, radius), direction));
    }

    private Group? RingOnSphere(Crease curve, Point centre, double radius, double angle, double h)
    {
        var builder = new RingBuilder(probe, finder);
        foreach (double width in RingBuilder.Radii(radius * Math.Sin(angle), h).Take(RingAttempts))
        {
            Point guess = centre + Math.Sqrt(radius * radius - width * width) * curve.Axis;
            if (finder.Slide(curve, guess, h) is not Crease crease
                || finder.Branches(crease, h) is not List<Branch> branches)
                continue;
            double exact = Math.Sqrt(radius * radius - (crease.Position - centre).LengthSquared);
            if (exact > 0 && builder.Build(crease, branches, exact, Math.Min(probe.Gauge.Step * h, radius), h) is Group ring)
                return ring;
        }
        return null;
    }
}
