namespace FastGfdm.Fitting;

/// <summary>
/// Puts one ring for each curve of a corner on a sphere round it, and a point on each other edge of the domain. Their cells are cones
/// with their tips in the corner.
/// </summary>
internal sealed class BallBuilder(SheetProbe probe, FeatureFinder finder)
{
    private const double WidestHalfAngle = 0.43, NearCurveCosine = 0.43;

    public Group? Build(Ball ball, double h)
    {
        (Point centre, double radius, List<Crease> curves) = ball;
        List<Point> edges = DomainCorners.EdgesFrom(probe.Medium.Domain, centre, 1e-3 * radius);
        List<Point> directions =
            [.. curves.Select(curve => curve.Axis), .. edges.Where(edge => !curves.Exists(curve => Point.Dot(curve.Axis, edge) > 0.9995))];
        if (curves.Count < 2)
            return null;

        var group = new Group();
        group.Balls.Add(ball);
        foreach (Crease curve in curves)
        {
            // A ring keeps to less than half the angle to the next curve, and so stays nearest to its own.
            double cosine = directions.Where(other => other != curve.Axis).Max(other => Point.Dot(other, curve.Axis));
            if (RingOnSphere(curve, centre, radius, Math.Min(0.66, 0.41 * Math.Acos(Math.Clamp(cosine, -1, 1))), h) is not Group ring)
                return null;
            group.Add(ring);
        }
        foreach (Point edge in directions.Skip(curves.Count))
            group.Singles.Add(new NewPoint(probe.Medium.Domain.Nearest(centre + radius * edge).Position, IsOnWall: true));
        foreach (Point normal in SheetNormals(curves))
            FillSheet(group, normal, directions[curves.Count..], h);
        return group;
    }

    /// <summary>Adds pairs where the rings alone do not hold a sheet, because it spans a wide angle, as at a re-entrant edge.</summary>
    private void FillSheet(Group group, Point normal, List<Point> edges, double h)
    {
        foreach (Point edge in edges)
        {
            // A pair straight below the edge's point, and nearer to the sheet, beats it everywhere.
            double sine = Point.Dot(edge, normal), elevation = Math.Asin(Math.Min(1, Math.Abs(sine)));
            AddPair(group, normal, (edge - sine * normal).Normalized(), Math.Min(WidestHalfAngle, 0.6 * elevation), h);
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
            if (!foot.IsWall && !normals.Exists(known => Point.Dot(known, foot.Normal) > 0.97))
                normals.Add(foot.Normal);
        }
        return normals;
    }

    /// <summary>Puts a pair on the sphere if a sheet leaves the corner in a direction that has no curve and no point near it.</summary>
    private void AddPair(Group group, Point normal, Point direction, double halfAngle, double h)
    {
        (Point centre, double radius, List<Crease> curves) = group.Balls[0];
        Point guess = centre + radius * Math.Cos(halfAngle) * direction;
        if (!guess.IsFinite || curves.Exists(curve => Point.Dot(curve.Axis, direction) > NearCurveCosine)
            || group.Points.Any(point => Point.Dot(point.Position - centre, direction) > radius * Math.Cos(1.3 * halfAngle))
            || probe.Project(new Foot(guess, normal), 0.1 * radius, h) is not Foot foot)
            return;
        double offset = Math.Sqrt(radius * radius - (foot.Position - centre).LengthSquared);
        if (offset > 0.3 * radius * Math.Sin(halfAngle) && probe.IsOnSheet(foot, offset))
            group.Pairs.Add(new Pair(foot, offset, Math.Min(probe.Gauge.Step * h, radius), direction));
    }

    private Group? RingOnSphere(Crease curve, Point centre, double radius, double angle, double h)
    {
        var builder = new RingBuilder(probe, finder);
        foreach (double width in RingBuilder.Radii(radius * Math.Sin(angle), h).Take(8))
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
