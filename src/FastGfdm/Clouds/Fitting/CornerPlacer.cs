namespace FastGfdm.Clouds;

/// <summary>Surrounds each corner in a tile with one ring for each of its curves, all on one sphere.</summary>
internal sealed class CornerPlacer(SheetProbe probe, Layout layout, Bins<Crease> creases, Bins<Corner> corners)
{
    private readonly FeatureFinder _finder = new(probe);

    public void Place(List<Corner> own)
    {
        foreach (Corner corner in own)
        {
            double h = probe.H(corner.Position);
            if (!layout.IsInBall(corner.Position, h) && Surround(corner.Position, Room(corner.Position, h), h) is Group group)
                layout.Place(group);
        }
    }

    private double Room(Point centre, double h)
    {
        double radius = Gauge.CornerRadius * h;
        foreach (Corner other in corners.Near(centre, h))
        {
            if ((other.Position - centre).Length is double distance && distance > 4 * Gauge.Detail * h)
                radius = Math.Min(radius, 0.41 * distance);
        }

        // Keep clear of the walls that miss the corner, unless they only continue one that meets it.
        Domain domain = probe.Medium.Domain;
        List<int> near = [], touching = [];
        domain.FacetsNear(new Bounds(centre, centre).Inflated(2 * radius), near);
        domain.Touching(centre, Gauge.Detail * h, touching);
        foreach (int facet in near.Where(facet => touching.TrueForAll(other => DomainCorners.IsSharp(domain, facet, other))))
            radius = Math.Min(radius, 0.61 * Math.Sqrt(domain.Facets[facet].DistanceSquared(centre)));
        return radius;
    }

    private Group? Surround(Point centre, double radius, double h)
    {
        List<Crease> curves = Curves(centre, h);
        List<Point> edges = DomainCorners.EdgesFrom(probe.Medium.Domain, centre, 1e-3 * radius);
        List<Point> directions =
            [.. curves.Select(curve => curve.Axis), .. edges.Where(edge => !curves.Exists(curve => Point.Dot(curve.Axis, edge) > 0.99))];
        if (curves.Count < 2)
            return null;

        var group = new Group();
        group.Balls.Add(new Ball(centre, radius));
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
        return group.Points.Any(point => layout.HasPointNear(point.Position, 0.02 * radius)) ? null : group;
    }

    private Group? RingOnSphere(Crease curve, Point centre, double radius, double angle, double h)
    {
        var builder = new RingBuilder(probe, _finder);
        foreach (double width in RingBuilder.Radii(radius * Math.Sin(angle), h).Take(8))
        {
            Point guess = centre + Math.Sqrt(radius * radius - width * width) * curve.Axis;
            if (_finder.Refine(curve.Moved(guess - curve.Position), h) is not Crease crease
                || _finder.Branches(crease, h) is not List<Branch> branches)
                continue;
            double exact = Math.Sqrt(radius * radius - (crease.Position - centre).LengthSquared);
            if (exact > 0 && builder.Build(crease, branches, exact, Math.Min(probe.Gauge.Step * h, radius), h) is Group ring)
                return ring;
        }
        return null;
    }

    /// <summary>One crease on each curve that runs into a corner, with its axis pointing away.</summary>
    private List<Crease> Curves(Point centre, double h)
    {
        List<Crease> near = [], curves = [];
        foreach (Crease crease in creases.Near(centre, 1.2 * h))
            near.Add(crease);
        foreach (Crease crease in near.OrderBy(crease => (int)((crease.Position - centre).Length / (0.0317 * h))))
        {
            Point offset = crease.Position - centre, axis = Point.Dot(offset, crease.Axis) < 0 ? -crease.Axis : crease.Axis;
            bool aims = offset.Length > 10 * Gauge.Detail * h
                && Point.Cross(offset, axis).Length < 0.17 * offset.LengthSquared / h + Gauge.Detail * h;
            if (aims && !curves.Exists(known => Point.Dot(known.Axis, axis) > 0.97))
                curves.Add(crease with { Axis = axis });
        }
        return curves;
    }
}
