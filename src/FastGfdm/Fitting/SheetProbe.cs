using FastGfdm.Clouds;
using FastGfdm.Geometry;

namespace FastGfdm.Fitting;

/// <summary>Finds feet on the sheets in and around one tile. For one thread.</summary>
internal sealed class SheetProbe(Medium medium, Tile tile)
{
    /// <summary>The directions along a sheet in space: a hexagon packs feet best, and a second one between finds the gaps.</summary>
    public const int Hexagon = 6, MostTangents = 2 * Hexagon;

    /// <summary>A sheet is sought within this share of a step from its tangent plane, which follows a turn of about 50°.</summary>
    public const double StepReach = 0.5;

    /// <summary>A tile sees less than its own width, and no farther than the multiple of h over which features act on each other.</summary>
    private const double ReachInWidths = 0.6, ReachInH = 3;

    /// <summary>A tile places feet up to this multiple of h beyond its box, about a step, so that no seam stays open.</summary>
    private const double Overhang = 0.4;

    /// <summary>h is at most this share of a tile's width, so that the tile's reach is at least 2 h.</summary>
    private const double LargestHInWidths = 0.29;

    /// <summary>Up to this z, a unit vector is well away from <see cref="NearlyUp"/>.</summary>
    private const double SteepZ = 0.83;

    /// <summary>Where a sheet bends within the radius of measuring, the radius is divided by this, so that four tries span all.</summary>
    private const double RadiusDivisor = 7;

    /// <summary>The least such radius: well below a detail, as a multiple of h, and enough precisions for three digits.</summary>
    private const double LeastNormalRadius = 0.01 * Gauge.Detail, LeastRadiusInPrecisions = 1e3;

    /// <summary>A guess within this multiple of h is on its sheet. The two faces of the thinnest layer are not both so near.</summary>
    private const double OnSheet = 0.3 * Gauge.Detail;

    /// <summary>Each step of the search for a sheet multiplies the distance by the first, and adds the second times h.</summary>
    private const double SearchGrowth = 1.5, SearchStep = 2 * Gauge.Detail;

    /// <summary>A plane is its sheet if it is within so many precisions, which the halvings then bring down to half of one.</summary>
    private const int PlaneSlack = 256, PlaneHalvings = 9;

    /// <summary>A sheet that has turned by more than 43° from a guess is another one.</summary>
    private const double FacingCosine = 0.73;

    /// <summary>The radius within which a normal is measured, as a multiple of h.</summary>
    private const double NormalRadius = 0.0041;

    /// <summary>The error of a rough normal, in radians.</summary>
    private const double RoughAngle = 1e-4;

    private static readonly Point Up = new(0, 0, 1);

    /// <summary>Odd directions, since the normals of everyday shapes lie along the axes and the diagonals.</summary>
    private static readonly Point NearlyUp = new(0.13, 0.07, 1), NearlyRight = new(1, 0.13, 0.07);

    private static readonly (double Sin, double Cos)[] Turns = Circle(MostTangents);

    public Medium Medium => medium;

    public Tile Tile => tile;

    public Gauge Gauge { get; } = Gauge.Of(medium.Dimension);

    public JumpFinder Jumps { get; } = new(medium, tile.Box.Inflated(Reach(tile)), tile.SmallestH);

    /// <summary>Where the tile may place feet and rings.</summary>
    public Bounds Room { get; } = tile.Box.Inflated(Overhang * tile.SmallestH);

    /// <summary>How far outside a tile things matter to it. It cannot see the next tile but one, which has the same turn.</summary>
    public static double Reach(Tile tile) => Math.Min(ReachInWidths * tile.Width, ReachInH * tile.LargestH);

    /// <summary>The sines and cosines of some equal steps round a circle.</summary>
    public static (double Sin, double Cos)[] Circle(int steps)
    {
        var turns = new (double, double)[steps];
        for (int k = 0; k < steps; k++)
            turns[k] = double.SinCosPi(2.0 * k / steps);
        return turns;
    }

    /// <summary>A unit vector at right angles to another, and in the plane of a flat problem.</summary>
    public Point Across(Point direction)
    {
        Point other = medium.Dimension == 2 ? Up : Math.Abs(direction.Z) < SteepZ ? NearlyUp : NearlyRight;
        return Point.Cross(other, direction).Normalized();
    }

    /// <summary>The local h, which is asked for only within the domain.</summary>
    public double H(Point p)
    {
        double h = medium.H.Varying is null || medium.Domain.Contains(p) ? medium.H.At(p) : tile.SmallestH;
        return Math.Min(h, Math.Min(tile.LargestH, LargestHInWidths * tile.Width));
    }

    /// <summary>Fills a buffer with unit vectors along a sheet, and returns as many as are needed. The first six make a hexagon.</summary>
    public Span<Point> Tangents(Point normal, Span<Point> buffer)
    {
        Point first = Across(normal), second = Point.Cross(normal, first);
        Span<Point> tangents = buffer[..Math.Min(buffer.Length, medium.Dimension == 2 ? 2 : MostTangents)];
        for (int k = 0; k < tangents.Length; k += 2)
        {
            (double sin, double cos) = Turns[k < Hexagon ? k : k - Hexagon + 1];
            tangents[k] = cos * first + sin * second;
            tangents[k + 1] = -tangents[k];
        }
        return tangents;
    }

    /// <summary>The foot at a jump that was met in a unit direction, or null where the sheet is not flat at any scale.</summary>
    public Foot? FootAt(Jump jump, Point direction, double h, bool isRough = false)
    {
        if (jump.IsWall)
            return OnWall(medium.Domain.Nearest(jump.Position).Facet, jump.Position);
        Point rising = jump.After > jump.Before ? direction : -direction;
        if (jump.Normal != default)
            return new Foot(jump.Position, Point.Dot(jump.Normal, rising) < 0 ? -jump.Normal : jump.Normal);
        double least = Math.Max(LeastNormalRadius * h, LeastRadiusInPrecisions * Jumps.Precision);
        for (double radius = NormalRadius * h; radius > least; radius /= RadiusDivisor)
        {
            if (Normal(jump, rising, radius, isRough) is Point normal)
                return new Foot(jump.Position, normal);
        }
        return null;
    }

    public Foot OnWall(int facet, Point near) =>
        new(medium.Domain.Facets[facet].Closest(near), -medium.Domain.Facets[facet].Normal, IsWall: true);

    /// <summary>Moves a guess along its normal, by no more than the reach, to the nearest sheet that faces the same way.</summary>
    /// <remarks>
    /// A guess that is already on the sheet shows it to be flat, and gets the full precision that makes flat interfaces exact. Where the
    /// sheet curves, that would be lost between the feet.
    /// </remarks>
    public Foot? Project(in Foot guess, double reach, double h)
    {
        if (guess.IsWall)
        {
            int facet = medium.Domain.NearestWithin(guess.Position, h, -guess.Normal);
            return facet >= 0 ? OnWall(facet, guess.Position) : null;
        }

        (Point p, Point n) = (guess.Position, guess.Normal);
        double near = OnSheet * h;

        double below = medium.At(p - near * n);
        double above = medium.At(p + near * n);
        bool risesHere = below > 0 && above > Medium.LeastJump * below;
        if (risesHere && OnSamePlane(guess, Math.Sqrt(below) * Math.Sqrt(above), h) is Foot onPlane)
            return onPlane;
        Jump? found = Rising(Jumps.Along(p - near * n, below, p + near * n, above, Jumps.Precision));
        bool isRough = false;
        double precision = medium.NeedsExactFeet ? Jumps.Precision : Jumps.RoughPrecision;

        // The steps grow slowly, so that a thin layer that has curved away is not stepped over.
        for (double far = near; found is null && near < reach; near = far)
        {
            far = SearchGrowth * near + SearchStep * h;
            (double lower, double higher) = (medium.At(p - far * n), medium.At(p + far * n));
            found = Rising(Jumps.Along(p + near * n, above, p + far * n, higher, precision))
                ?? Rising(Jumps.Along(p - far * n, lower, p - near * n, below, precision));
            (below, above) = (lower, higher);
            isRough = !medium.NeedsExactFeet;
        }
        return found is Jump jump ? Facing(FootAt(jump, n, h, isRough), n) : null;
    }

    /// <summary>Whether η rises from one material to another across a foot, within a distance of it.</summary>
    public bool IsOnSheet(Foot foot, double distance) =>
        medium.At(foot.Position - distance * foot.Normal) is > 0 and double below
        && medium.At(foot.Position + distance * foot.Normal) > Medium.LeastJump * below;

    /// <summary>Whether the corners of a small cube round a point lie in different materials.</summary>
    public bool IsNearSheet(Point p, double distance)
    {
        (double least, double largest) = (double.PositiveInfinity, 0);
        for (int corner = 0; corner < 8; corner++)
        {
            if (medium.At(p + distance * (2 * Index3.Corner(corner).ToPoint() - new Point(1, 1, 1))) is > 0 and double value)
                (least, largest) = (Math.Min(least, value), Math.Max(largest, value));
        }
        return largest > Medium.LeastJump * least;
    }

    /// <summary>The first other sheet in a unit direction from a foot.</summary>
    public Jump? Ahead(Point from, Point direction, double reach) =>
        Jumps.Along(from + Jumps.Separation * direction, from + reach * direction) is [Jump first, ..] ? first : null;

    /// <summary>The foot at a guess whose tangent plane is the sheet but for rounding, so that its normal need not be measured.</summary>
    private Foot? OnSamePlane(in Foot guess, double level, double h)
    {
        Point p = guess.Position;
        Point rise = PlaneSlack * Jumps.Precision * guess.Normal;
        if (!Rises(p, rise, level))
            return null;
        Point aside = NormalRadius * h * Across(guess.Normal);
        if (!Rises(p + aside, rise, level) || (medium.Dimension == 3 && !Rises(p + Point.Cross(guess.Normal, aside), rise, level)))
            return null;
        for (int halving = 0; halving < PlaneHalvings; halving++)
        {
            rise = 0.5 * rise;
            p = medium.At(p) > level ? p - rise : p + rise;
        }
        return guess with { Position = p };
    }

    private bool Rises(in Point p, in Point rise, double level)
    {
        double below = medium.At(p - rise);
        if (!(below > 0 && below < level))
            return false;
        double above = medium.At(p + rise);
        return above > level && Medium.Differ(below, above);
    }

    private static Foot? Facing(Foot? found, Point normal) =>
        found is Foot foot && Point.Dot(foot.Normal, normal) > FacingCosine ? foot : null;

    private static Jump? Rising(List<Jump> jumps)
    {
        foreach (Jump jump in jumps)
        {
            if (jump.Rises)
                return jump;
        }
        return null;
    }

    private Point? Normal(Jump jump, Point direction, double radius, bool isRough)
    {
        var plane = new Diamond(medium, jump.Position, radius * direction, radius * Across(direction), jump.Level);
        double precision = Math.Max(Jumps.Precision / radius, isRough ? RoughAngle : 0);
        if (!plane.Straddles || plane.Tangent(precision, isRough) is not Point first)
            return null;
        plane = plane with { Aside = Point.Cross(direction, plane.Aside) };
        if ((medium.Dimension == 2 ? Up : plane.Tangent(precision, isRough)) is not Point second)
            return null;
        Point normal = Point.Cross(first, second).Normalized();
        if (!normal.IsFinite)
            return null;
        return Point.Dot(normal, direction) < 0 ? -normal : normal;
    }
}
