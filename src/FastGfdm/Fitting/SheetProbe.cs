using FastGfdm.Clouds;
using FastGfdm.Geometry;

namespace FastGfdm.Fitting;

/// <summary>Finds feet on the sheets in and around one tile. For one thread.</summary>
internal sealed class SheetProbe(Medium medium, Tile tile)
{
    public const int MostTangents = 12;

    /// <summary>The radius within which a normal is measured, as a multiple of h.</summary>
    private const double NormalRadius = 0.0041;

    /// <summary>The error of a rough normal, in radians.</summary>
    private const double RoughAngle = 1e-4;

    private static readonly Point Up = new(0, 0, 1);
    private static readonly (double Sin, double Cos)[] Turns = Circle(MostTangents);

    public Medium Medium => medium;

    public Tile Tile => tile;

    public Gauge Gauge { get; } = Gauge.Of(medium.Dimension);

    public JumpFinder Jumps { get; } = new(medium, tile.Box.Inflated(Reach(tile)), tile.SmallestH);

    /// <summary>How far outside a tile things matter to it. It cannot see the next tile but one, which has the same turn.</summary>
    public static double Reach(Tile tile) => Math.Min(0.6 * tile.Width, 3 * tile.LargestH);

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
        // An odd direction, since the normals of everyday shapes lie along the axes and the diagonals.
        Point other = medium.Dimension == 2 ? Up : Math.Abs(direction.Z) < 0.83 ? new Point(0.13, 0.07, 1) : new Point(1, 0.13, 0.07);
        return Point.Cross(other, direction).Normalized();
    }

    /// <summary>The local h, which is asked for only within the domain.</summary>
    public double H(Point p)
    {
        double h = medium.H.Varying is null || medium.Domain.Contains(p) ? medium.H.At(p) : tile.SmallestH;
        return Math.Min(h, Math.Min(tile.LargestH, 0.29 * tile.Width));
    }

    /// <summary>Fills a buffer with unit vectors along a sheet, and returns as many as are needed. The first six make a hexagon.</summary>
    public Span<Point> Tangents(Point normal, Span<Point> buffer)
    {
        Point first = Across(normal), second = Point.Cross(normal, first);
        Span<Point> tangents = buffer[..Math.Min(buffer.Length, medium.Dimension == 2 ? 2 : MostTangents)];
        for (int k = 0; k < tangents.Length; k += 2)
        {
            (double sin, double cos) = Turns[k < 6 ? k : k - 5];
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
        for (double radius = NormalRadius * h; radius > 0.01 * Gauge.Detail * h && radius > 1e3 * Jumps.Precision; radius /= 7)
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
            return medium.Domain.NearestWithin(guess.Position, h, -guess.Normal) is int facet and >= 0
                ? OnWall(facet, guess.Position) : null;

        (Point p, Point n, double near) = (guess.Position, guess.Normal, 0.3 * Gauge.Detail * h);
        Jump? onFacet = Jumps.HasMaterialFacets ? Jumps.NearestRisingFacet(p, Math.Max(reach, near) * n) : null;
        if (onFacet is Jump close && (close.Position - p).Length <= near)
            return Facing(FootAt(close, n, h), n);

        (double below, double above) = (medium.At(p - near * n), medium.At(p + near * n));
        if (below > 0 && above > Medium.LeastJump * below && OnSamePlane(guess, Math.Sqrt(below) * Math.Sqrt(above), h) is Foot onPlane)
            return onPlane;
        Jump? found = Rising(Jumps.Along(p - near * n, below, p + near * n, above, Jumps.Precision)) ?? onFacet;
        bool isRough = false;

        // The steps grow slowly, so that a thin layer that has curved away is not stepped over.
        for (double far = near; found is null && near < reach; near = far)
        {
            far = 1.5 * near + 2 * Gauge.Detail * h;
            (double lower, double higher) = (medium.At(p - far * n), medium.At(p + far * n));
            found = Rising(Jumps.Along(p + near * n, above, p + far * n, higher, Jumps.RoughPrecision))
                ?? Rising(Jumps.Along(p - far * n, lower, p - near * n, below, Jumps.RoughPrecision));
            (below, above, isRough) = (lower, higher, true);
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
        Jumps.Along(from + 4 * Jumps.Skin * direction, from + reach * direction) is [Jump first, ..] ? first : null;

    /// <summary>The foot at a guess whose tangent plane is the sheet but for rounding, so that its normal need not be measured.</summary>
    private Foot? OnSamePlane(in Foot guess, double level, double h)
    {
        (Point p, Point rise) = (guess.Position, 256 * Jumps.Precision * guess.Normal);
        if (!Rises(p, rise, level))
            return null;
        Point aside = NormalRadius * h * Across(guess.Normal);
        if (!Rises(p + aside, rise, level) || (medium.Dimension == 3 && !Rises(p + Point.Cross(guess.Normal, aside), rise, level)))
            return null;
        for (int halving = 0; halving < 9; halving++)
        {
            rise = 0.5 * rise;
            p = medium.At(p) > level ? p - rise : p + rise;
        }
        return guess with { Position = p };
    }

    private bool Rises(in Point p, in Point rise, double level) =>
        medium.At(p - rise) is > 0 and double below && below < level && medium.At(p + rise) is double above && above > level
        && Medium.Differ(below, above);

    private static Foot? Facing(Foot? found, Point normal) => found is Foot foot && Point.Dot(foot.Normal, normal) > 0.73 ? foot : null;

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
        return !normal.IsFinite ? null : Point.Dot(normal, direction) < 0 ? -normal : normal;
    }
}
