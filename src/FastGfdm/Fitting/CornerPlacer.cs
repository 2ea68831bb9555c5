namespace FastGfdm.Fitting;

/// <summary>Surrounds each corner in a tile with as large a ball as has room.</summary>
internal sealed class CornerPlacer(SheetProbe probe, Layout layout, Bins<Crease> creases, Bins<Corner> corners)
{
    /// <summary>A ball takes less than half of the way to the next corner, which needs one too.</summary>
    private const double ShareToCorner = 0.41;

    /// <summary>It takes more of the way to a crease or a wall, whose points need less room.</summary>
    private const double ShareToSheet = 0.61;

    /// <summary>Curves that leave a corner within 6° of each other are one.</summary>
    private const double SameCurveCosine = 0.995;

    /// <summary>The tangent of a curve with a radius of 3 h misses its corner by this times distance² / h.</summary>
    private const double MostCurving = 0.17;

    /// <summary>A curve is taken up at this share of the radius, which is about where its ring will stand.</summary>
    private const double RingDistance = 0.83;

    /// <summary>The creases within this multiple of h include one on each curve that is long enough to have any.</summary>
    private const double CreaseReach = 1.2;

    /// <summary>A short curve is sought at this multiple of h from its corner, where its sheets are some details apart.</summary>
    private const double ShortCurve = 20 * Gauge.Detail;

    private readonly FeatureFinder _finder = new(probe);

    public void Place(List<Corner> own)
    {
        foreach (Corner corner in own)
        {
            double h = probe.H(corner.Position);
            if (layout.IsInBall(corner.Position, h))
                continue;
            double radius = Room(corner, h);
            var ball = new Ball(corner.Position, radius, Curves(corner, radius, h));
            if (new BallBuilder(probe, _finder).Build(ball, h) is Group group && !layout.Crowds(group, radius))
                layout.Place(group);
        }
    }

    private double Room(Corner corner, double h)
    {
        (Point centre, double radius) = (corner.Position, Gauge.CornerRadius * h);
        foreach (Corner other in corners.Near(centre, h))
        {
            double distance = (other.Position - centre).Length;
            if (distance > Gauge.StandOff * h)
                radius = Math.Min(radius, ShareToCorner * distance);
        }

        // Keep clear of the rims of a plate's other face.
        bool IsOtherFace(Foot foot) => !foot.IsWall && Math.Abs(Point.Dot(foot.Position - centre, foot.Normal)) > Gauge.Detail * h
            && Array.Exists(corner.Feet, own => Point.Cross(own.Normal, foot.Normal).Length < Foot.ParallelAngle);
        foreach (Crease crease in creases.Near(centre, h))
        {
            if (IsOtherFace(crease.First) || IsOtherFace(crease.Second))
                radius = Math.Min(radius, ShareToSheet * Point.Cross(crease.Position - centre, crease.Axis).Length);
        }

        // Keep clear of the walls that miss the corner, unless they only continue one that meets it.
        Domain domain = probe.Medium.Domain;
        List<int> near = [], touching = [];
        domain.FacetsNear(new Bounds(centre, centre).Inflated(2 * radius), near);
        domain.Touching(centre, Gauge.Detail * h, touching);
        foreach (int facet in near.Where(facet => touching.TrueForAll(other => DomainCorners.IsSharp(domain, facet, other))))
            radius = Math.Min(radius, ShareToSheet * Math.Sqrt(domain.Facets[facet].DistanceSquared(centre)));
        return radius;
    }

    /// <summary>One crease on each curve that runs into a corner, within its sphere and with its axis pointing away.</summary>
    private List<Crease> Curves(Corner corner, double radius, double h)
    {
        Point centre = corner.Position;
        List<Crease> curves = [];
        bool IsNew(Point axis) => !curves.Exists(known => Point.Dot(known.Axis, axis) > SameCurveCosine);
        Crease? Leaving(Crease crease)
        {
            Point offset = crease.Position - centre;
            Point axis = Point.Dot(offset, crease.Axis) < 0 ? -crease.Axis : crease.Axis;
            double allowedMiss = MostCurving * offset.LengthSquared / h + Gauge.Detail * h;
            bool aims = offset.Length > Gauge.StandOff * h && Point.Cross(offset, axis).Length < allowedMiss;
            return aims && IsNew(axis) ? crease with { Axis = axis } : null;
        }
        foreach (Crease candidate in Candidates(corner, radius, h))
        {
            if (Leaving(candidate) is not Crease far)
                continue;
            if (_finder.Slide(far, centre + RingDistance * radius * far.Axis, h) is not Crease near)
                continue;
            if (Leaving(near) is Crease curve && _finder.Branches(curve, h) is not null)
                curves.Add(curve);
        }
        return curves;
    }

    /// <summary>The creases that were found near a corner, then those of its own sheets, which may be too short to have been.</summary>
    private List<Crease> Candidates(Corner corner, double radius, double h)
    {
        List<Crease> near = [];
        foreach (Crease crease in creases.Near(corner.Position, CreaseReach * h))
            near.Add(crease);
        near = [.. near.OrderBy(crease => Gauge.Rank((crease.Position - corner.Position).Length, h))];

        // Each two of the three sheets share a line, which leaves the corner in two directions.
        for (int k = 0; k < 6; k++)
        {
            (Foot first, Foot second) = (corner.Feet[k % 3], corner.Feet[(k + 1) % 3]);
            Point axis = (k < 3 ? 1 : -1) * Point.Cross(first.Normal, second.Normal).Normalized();
            Point p = corner.Position + Math.Min(RingDistance * radius, ShortCurve * h) * axis;
            if (axis.IsFinite && _finder.CreaseAt(p, axis, first, second, h) is Crease crease)
                near.Add(crease);
        }
        return near;
    }
}
