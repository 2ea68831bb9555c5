using FastGfdm.Clouds;

namespace FastGfdm.Fitting;

/// <summary>What has been placed in and around a tile, and the room that it needs.</summary>
internal sealed class Layout(int dimension)
{
    /// <summary>No point that a pair or a ring shuts out is farther from it than this multiple of h.</summary>
    private const double Influence = 0.87;

    /// <summary>A layout holds what is within this multiple of h of its tile: the influence of all that the tile may place.</summary>
    private const double ViewReach = 1.6;

    /// <summary>A ring or a ball also shuts out the points just outside it, which would all but tie with its own.</summary>
    private const double RimMargin = 1.013;

    /// <summary>The points of a ring keep this share of its radius from others: just enough not to coincide.</summary>
    private const double LeastGapOnRing = 0.02;

    /// <summary>Balls whose centres are within this share of the radius surround the same corner.</summary>
    private const double SameCentre = 0.1;

    /// <summary>The next ring on a curve is within so many steps.</summary>
    private const double NextRing = 1.5;

    /// <summary>A ring serves its curve for this share of a step to each side, as gaps can be wider than one step.</summary>
    private const double RingCover = 0.79;

    /// <summary>A rival that is more covers than this along the sheet is judged by the next pair or ring.</summary>
    private const double RivalCovers = 1.3;

    /// <summary>Axes are parallel if the square of the sine between them is below this.</summary>
    private const double ParallelSineSquared = 1e-10;

    private readonly Gauge _gauge = Gauge.Of(dimension);
    private Bounds _view;

    public Bins<NewPoint> Points { get; } = new();

    public Bins<Pair> Pairs { get; } = new();

    public Bins<Ring> Rings { get; } = new();

    public Bins<Ball> Balls { get; } = new();

    /// <summary>What this layout has placed itself.</summary>
    public Group Placed { get; private set; } = new();

    /// <summary>Empties the layout, and lays it over a tile.</summary>
    public Layout Over(Tile tile)
    {
        _view = tile.Box.Inflated(Math.Min(SheetProbe.Reach(tile), ViewReach * tile.LargestH));
        Placed = new Group();
        Points.Over(tile);
        Pairs.Over(tile);
        Rings.Over(tile);
        Balls.Over(tile);
        return this;
    }

    public void See(Group group)
    {
        Points.Add(group.Singles, _view);
        Rings.Add(group.Rings, _view);
        Balls.Add(group.Balls, _view);
        foreach (Pair pair in group.Pairs)
        {
            if (_view.Contains(pair.Position))
                See(pair);
        }
    }

    public void Place(Group group)
    {
        See(group);
        Placed.Add(group);
    }

    public void Place(Pair pair)
    {
        See(pair);
        Placed.Pairs.Add(pair);
    }

    public void PlaceOnWall(Point p)
    {
        var point = new NewPoint(p, IsOnWall: true);
        Points.Add(point);
        Placed.Singles.Add(point);
    }

    public bool HasPointNear(in Point p, double distance) => Points.AnyNear(p, distance);

    /// <summary>Whether a new point would be within a distance of another, or is too far out for this layout to know.</summary>
    public bool Crowds(Point p, double distance) => !_view.Contains(p) || HasPointNear(p, distance);

    /// <summary>The same for the points of a ring or a ball of some radius.</summary>
    public bool Crowds(Group group, double radius) => group.Points.Any(point => Crowds(point.Position, LeastGapOnRing * radius));

    public bool HasPairNear(in Foot foot, double distance, double h)
    {
        foreach (Pair pair in Pairs.Near(foot.Position, distance))
        {
            if (pair.Foot.SharesSheet(foot, h))
                return true;
        }
        return false;
    }

    /// <summary>The places round a pair, less those that other pairs of its sheet have taken.</summary>
    public Offers OffersOf(Pair from, ReadOnlySpan<Point> tangents, double h)
    {
        var offers = new Offers(from.Foot, tangents, from.Step, _gauge.Gap * from.Step);
        foreach (Pair other in Pairs.Near(from.Position, offers.Reach))
        {
            if (other.Foot.SharesSheet(from.Foot, h))
                offers.TakeNear(other.Position);
        }
        return offers;
    }

    public bool IsInBall(Point p, double h) => BallRound(p, h) is not null;

    /// <summary>The ball that holds a point. One that has a smaller ball within it has given way to that.</summary>
    public Ball? BallRound(Point p, double h)
    {
        foreach (ref readonly Ball ball in Balls.Near(p, Influence * h))
        {
            bool holds = (p - ball.Position).Length < RimMargin * ball.Radius;
            foreach (ref readonly Ball inner in Balls.Near(ball.Position, holds ? SameCentre * ball.Radius : 0))
                holds &= inner.Radius >= ball.Radius;
            if (holds)
                return ball;
        }
        return null;
    }

    public bool AreCreasesStraight(Point p, double h)
    {
        foreach (ref readonly Ring ring in Rings.Near(p, h))
        {
            foreach (ref readonly Ring other in Rings.Near(ring.Position, NextRing * ring.Step))
            {
                bool turns = Point.Cross(ring.Crease.Axis, other.Crease.Axis).LengthSquared > ParallelSineSquared;
                if (!turns || !ring.Crease.SharesCurve(other.Crease, h))
                    continue;
                if (!ring.Crease.IsAcrossEdge(other.Crease) && !Balls.AnyNear(ring.Position, h))
                    return false;
            }
        }
        return true;
    }

    /// <summary>Whether a point would be nearer to a crease or a corner than the points that surround it.</summary>
    public bool SpoilsFeature(Point p, double h)
    {
        (Ring? nearest, double least) = (null, double.PositiveInfinity);
        foreach (ref readonly Ring ring in Rings.Near(p, Influence * h))
        {
            double distance = (p - ring.Position).Length;
            if (distance < RimMargin * ring.Radius)
                return true;
            if (distance < least)
                (nearest, least) = (ring, distance);
        }
        if (nearest is Ring beside)
        {
            Point offset = p - beside.Position;
            double along = Math.Abs(Point.Dot(offset, beside.Crease.Axis));
            if (Intrudes(offset.LengthSquared, along, beside.Radius, RingCover * beside.Step))
                return true;
        }
        return IsInBall(p, h);
    }

    /// <summary>Whether a point could be nearer to some place on a sheet than the pairs there.</summary>
    public bool SpoilsSheet(Point p, double h)
    {
        foreach (Pair pair in Pairs.Near(p, Influence * h))
        {
            // In space, the short steps away from a ring say nothing of how far apart the rings are.
            double step = pair.Heading != default && dimension == 3 ? _gauge.Step * h : pair.Step;
            Point offset = p - pair.Position;
            if (Intrudes(offset.LengthSquared, Point.Cross(offset, pair.Foot.Normal).Length, pair.Offset, _gauge.Cover * step))
                return true;
        }
        return false;
    }

    private void See(Pair pair)
    {
        Pairs.Add(pair);
        Points.Add(pair.Below);
        Points.Add(pair.Above);
    }

    /// <summary>
    /// Points at a height over a centre serve the places within a cover c of it, along a line or a plane. A rival at the distance d from
    /// the centre, a of it along, beats them at the rim if d² − 2ac &lt; height².
    /// </summary>
    private static bool Intrudes(double distanceSquared, double along, double height, double cover) =>
        distanceSquared - 2 * along * cover < height * height && along < RivalCovers * cover;
}
