namespace FastGfdm.Fitting;

/// <summary>Surrounds each corner in a tile with as large a ball as has room.</summary>
internal sealed class CornerPlacer(SheetProbe probe, Layout layout, Bins<Crease> creases, Bins<Corner> corners)
{
    private readonly FeatureFinder _finder = new(probe);

    public void Place(List<Corner> own)
    {
        foreach (Corner corner in own)
        {
            double h = probe.H(corner.Position);
            if (layout.IsInBall(corner.Position, h))
                continue;
            double radius = Room(corner, h);
            if (new BallBuilder(probe, _finder).Build(new Ball(corner.Position, radius, Curves(corner, radius, h)), h) is Group group
                && !layout.Crowds(group, radius))
                layout.Place(group);
        }
    }

    private double Room(Corner corner, double h)
    {
        (Point centre, double radius) = (corner.Position, Gauge.CornerRadius * h);
        foreach (Corner other in corners.Near(centre, h))
        {
            if ((other.Position - centre).Length is double distance && distance > 4 * Gauge.Detail * h)
                radius = Math.Min(radius, 0.41 * distance);
        }

        // Keep clear of the rims of a plate's other face.
        bool IsOtherFace(Foot foot) => !foot.IsWall && Math.Abs(Point.Dot(foot.Position - centre, foot.Normal)) > Gauge.Detail * h
            && Array.Exists(corner.Feet, own => Point.Cross(own.Normal, foot.Normal).Length < 1e-5);
        foreach (Crease crease in creases.Near(centre, h))
        {
            if (IsOtherFace(crease.First) || IsOtherFace(crease.Second))
                radius = Math.Min(radius, 0.61 * Point.Cross(crease.Position - centre, crease.Axis).Length);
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

    /// <summary>One crease on each curve that runs into a corner, within its sphere and with its axis pointing away.</summary>
    private List<Crease> Curves(Corner corner, double radius, double h)
    {
        Point centre = corner.Position;
        List<Crease> curves = [];
        bool IsNew(Point axis) => !curves.Exists(known => Point.Dot(known.Axis, axis) > 0.995);
        Crease? Leaving(Crease crease)
        {
            Point offset = crease.Position - centre, axis = Point.Dot(offset, crease.Axis) < 0 ? -crease.Axis : crease.Axis;
            bool aims = offset.Length > 4 * Gauge.Detail * h
                && Point.Cross(offset, axis).Length < 0.17 * offset.LengthSquared / h + Gauge.Detail * h;
            return aims && IsNew(axis) ? crease with { Axis = axis } : null;
        }
        foreach (Crease candidate in Candidates(corner, radius, h))
        {
            if (Leaving(candidate) is Crease far && _finder.Slide(far, centre + 0.83 * radius * far.Axis, h) is Crease near
                && Leaving(near) is Crease curve && _finder.Branches(curve, h) is not null)
                curves.Add(curve);
        }
        return curves;
    }

    /// <summary>The creases that were found near a corner, then those of its own sheets, which may be too short to have been.</summary>
    private List<Crease> Candidates(Corner corner, double radius, double h)
    {
        List<Crease> near = [];
        foreach (Crease crease in creases.Near(corner.Position, 1.2 * h))
            near.Add(crease);
        near = [.. near.OrderBy(crease => (int)((crease.Position - corner.Position).Length / (0.0317 * h)))];
        for (int k = 0; k < 6; k++)
        {
            (Foot first, Foot second) = (corner.Feet[k % 3], corner.Feet[(k + 1) % 3]);
            Point axis = (k < 3 ? 1 : -1) * Point.Cross(first.Normal, second.Normal).Normalized();
            Point p = corner.Position + Math.Min(0.83 * radius, 20 * Gauge.Detail * h) * axis;
            if (axis.IsFinite && _finder.CreaseAt(p, axis, first, second, h) is Crease crease)
                near.Add(crease);
        }
        return near;
    }
}
