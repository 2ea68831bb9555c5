namespace FastGfdm.Fitting;

/// <summary>
/// Wins back the places on a tile's sheets that the wrong points hold. It adds smaller pairs and rings there, and those may take places
/// from other sheets in their turn, so it works in rounds.
/// </summary>
internal sealed class FaceRepairer(SheetProbe probe, Layout layout, PairPlacer pairs)
{
    /// <summary>A flat sheet can be made exact, and gets more rounds than one that curves.</summary>
    private const int Rounds = 12, CurvedRounds = 3;

    /// <summary>A tile that needs more attempts than this has details too fine to resolve, and each one would add useless points.</summary>
    private const int MostAttempts = 300;

    /// <summary>The attempts for one point's cell, which may touch several walls at a corner.</summary>
    private const int MostShields = 4;

    /// <summary>Within this share of a repair's size, a sheet, a pair or a ring is at the same place.</summary>
    private const double SamePlace = 0.1;

    /// <summary>The step of a pair below an intruder, in the intruder's heights. Its offset is half that, and so less than one.</summary>
    private const double StepInHeights = 1.3;

    /// <summary>Rings are compared by the distance to their curve. This share of the whole distance picks among those of one.</summary>
    private const double AlongWeight = 0.01;

    /// <summary>A ring's radius as a share of the distance to the intruder, which must lie well outside it.</summary>
    private const double RadiusShare = 0.83;

    /// <summary>A new ring gains nothing where one of up to this multiple of its radius stands.</summary>
    private const double SameRadius = 1.1;

    /// <summary>A ball that takes over is less than half as large, so that a ring fits between the two.</summary>
    private const double BallShrink = 0.47;

    private readonly FitCheck _check = new(probe, layout, FitCheck.Strict);
    private readonly WallCheck _walls = new(probe, layout);
    private readonly FeatureFinder _finder = new(probe);
    private int _attempts;

    public void Run()
    {
        List<Pair> suspects = [.. layout.Pairs.Items];
        List<NewPoint> points = layout.Points.Items;
        for (int round = 0, known = 0; round < Rounds && known < points.Count && _attempts < MostAttempts; round++)
        {
            int first = known;
            known = points.Count;
            foreach (Pair pair in suspects)
            {
                if (!probe.Room.Contains(pair.Position) || _attempts >= MostAttempts)
                    continue;
                foreach (Intrusion intrusion in _check.Intrusions(pair))
                {
                    if (intrusion.IsFlat || round < CurvedRounds)
                        WinBack(intrusion);
                }
            }
            for (int k = first; k < known; k++)
            {
                if (probe.Room.Contains(points[k].Position))
                    Shield(points[k]);
            }
            suspects = PairsNear(known);
        }
    }

    /// <summary>The pairs whose faces the points from a number on may have cut.</summary>
    private List<Pair> PairsNear(int first)
    {
        List<Pair> near = [];
        var seen = new HashSet<Pair>(ReferenceEqualityComparer.Instance);
        for (int k = first; k < layout.Points.Items.Count; k++)
        {
            Point p = layout.Points.Items[k].Position;
            foreach (Pair pair in layout.Pairs.Near(p, FitCheck.RivalReach * probe.H(p)))
            {
                if (seen.Add(pair))
                    near.Add(pair);
            }
        }
        return near;
    }

    private void WinBack(Intrusion intrusion)
    {
        (Foot foot, Point intruder, bool isFlat) = intrusion;
        double h = probe.H(foot.Position);
        double height = Point.Dot(intruder - foot.Position, foot.Normal);
        double full = probe.Gauge.Step * h;
        bool IsWon() => _check.Fits(foot, h);
        if (IsWon())
            return;
        _attempts++;

        // A pair straight below an intruder, and closer to the sheet, is nearer than it to every place there.
        double distance = (intruder - foot.Position).Length;
        Foot guess = foot with { Position = intruder - height * foot.Normal };
        if (probe.Project(guess, SamePlace * distance, h) is Foot below && !layout.HasPairNear(below, SamePlace * Math.Abs(height), h))
            pairs.PlaceColumn(below, Math.Min(StepInHeights * Math.Abs(height), full), default, h);
        if (isFlat && !IsWon())
            PlaceRing(foot, intruder, intruder, h);
        if (!IsWon() && probe.Project(foot, 0, h) is Foot exact)
            pairs.PlaceColumn(exact, Math.Min(distance, full), default, h);
        if (isFlat && !IsWon())
            PlaceRing(foot, intruder, foot.Position, h);
    }

    /// <summary>Keeps a point's cell off the walls that it would misread: by the wall point of a ring, or else by a single one.</summary>
    private void Shield(NewPoint point)
    {
        for (int attempt = 0; attempt < MostShields && _attempts < MostAttempts; attempt++, _attempts++)
        {
            if (_walls.Find(point) is not Exposure exposure)
                return;
            int count = layout.Points.Items.Count;
            double h = probe.H(point.Position);
            if (exposure.Sheet is Foot sheet)
                PlaceRing(sheet, point.Position, point.Position, h);
            if (count < layout.Points.Items.Count)
                continue;
            Point place = probe.Medium.Domain.Nearest(exposure.Place).Position;
            if (layout.Crowds(place, Gauge.Detail * h) || probe.IsNearSheet(place, Gauge.Detail * h))
                return;
            layout.PlaceOnWall(place);
        }
    }

    /// <summary>Puts a ring that shuts out an intruder on the nearest crease of a foot's sheet, level with a given point.</summary>
    private void PlaceRing(Foot foot, Point intruder, Point level, double h)
    {
        (Crease? nearest, double least) = (null, double.PositiveInfinity);
        foreach (ref readonly Ring ring in layout.Rings.Near(foot.Position, FitCheck.RivalReach * h))
        {
            Point offset = foot.Position - ring.Position;
            double distance = Point.Cross(offset, ring.Crease.Axis).Length + AlongWeight * offset.Length;
            if (distance < least && Math.Abs(Point.Dot(offset, foot.Normal)) < Gauge.Detail * h)
                (nearest, least) = (ring.Crease, distance);
        }
        if (nearest is not Crease known)
            return;
        Point guess = known.Position + Point.Dot(level - known.Position, known.Axis) * known.Axis;
        if (layout.BallRound(guess, h) is Ball ball)
            Shrink(ball, h);
        if (layout.IsInBall(guess, h) || _finder.Slide(known, guess, h) is not Crease crease)
            return;
        double radius = Math.Min(RadiusShare * (intruder - crease.Position).Length, Gauge.RingRadius * h);
        foreach (ref readonly Ring ring in layout.Rings.Near(crease.Position, SamePlace * radius))
        {
            if (ring.Radius < SameRadius * radius && ring.Crease.SharesCurve(crease, h))
                return;
        }
        if (new RingBuilder(probe, _finder).Largest(crease, radius, 0, h) is Group group && !layout.Crowds(group, group.Rings[0].Radius))
            pairs.Grow(group);
    }

    /// <summary>A ring within a ball would spoil its cones, so a smaller ball takes over.</summary>
    private void Shrink(Ball ball, double h)
    {
        ball = ball with { Radius = BallShrink * ball.Radius };
        if (new BallBuilder(probe, _finder).Build(ball, h) is Group group && !layout.Crowds(group, ball.Radius))
            pairs.Grow(group);
    }
}
