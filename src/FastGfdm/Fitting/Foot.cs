using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Fitting;

internal interface IPlaced
{
    Point Position { get; }
}

/// <summary>A place on a segment where η jumps, with the values just before and after it, and the normal if a facet gave one.</summary>
internal readonly record struct Jump(Point Position, double Before, double After, Point Normal = default)
{
    public bool IsWall => Before == Medium.Outside || After == Medium.Outside;

    /// <summary>A value between those of the two sides.</summary>
    public double Level => Math.Sqrt(Before) * Math.Sqrt(After);

    /// <summary>Whether the segment passes from one material into another with a larger η.</summary>
    public bool Rises => After > Before && !IsWall;

    /// <summary>
    /// How many offsets wide the gap from another sheet to this one is, if its points are evenly spaced. It holds two points, each one
    /// offset from its sheet; but a wall has its point on it.
    /// </summary>
    public int OffsetsInGap => IsWall ? 3 : 4;
}

/// <summary>A point on a sheet, which is a smooth piece of an interface or a wall. The unit normal points to the larger η.</summary>
internal readonly record struct Foot(Point Position, Point Normal, bool IsWall = false) : IPlaced
{
    /// <summary>Normals that differ by less are one direction: above the error of a measured normal, and below a rough one's.</summary>
    public const double ParallelAngle = 1e-5;

    /// <summary>The normals of near feet on one sheet are less than 60° apart.</summary>
    private const double SheetCosine = 0.5;

    [MethodImpl(Simd.Inline)]
    public Foot Moved(Point shift) => this with { Position = Position + shift };

    /// <summary>Whether two normals agree as closely as they do on a flat sheet.</summary>
    public bool IsParallelTo(in Foot other) => (Normal - other.Normal).Length < ParallelAngle;

    /// <summary>Tells a near foot of this sheet from one on the other face of a thin layer.</summary>
    [MethodImpl(Simd.Inline)]
    public bool SharesSheet(in Foot other, double h)
    {
        // A chord of a circle or a sphere is at right angles to the sum of the normals at its ends.
        Point chord = other.Position - Position;
        double excess = Math.Abs(Point.Dot(chord, Normal + other.Normal)) - 2 * Gauge.Detail * h;
        return Point.Dot(Normal, other.Normal) > SheetCosine
            && excess * Math.Abs(excess) <= (Normal - other.Normal).LengthSquared * chord.LengthSquared;
    }
}

/// <summary>
/// A point where two sheets meet at an angle. In space it lies on a curve with the unit tangent <c>Axis</c>; in the plane the axis is z.
/// The two feet lie beside it, one on each sheet.
/// </summary>
internal readonly record struct Crease(Point Position, Point Axis, Foot First, Foot Second) : IPlaced
{
    /// <summary>The axes at near points of one curve are less than 37° apart.</summary>
    private const double CurveCosine = 0.8;

    public Crease Moved(Point shift) => new(Position + shift, Axis, First.Moved(shift), Second.Moved(shift));

    /// <summary>Tells a near point of this curve from one on a curve that runs beside it.</summary>
    public bool SharesCurve(Crease other, double h)
    {
        Point chord = other.Position - Position;
        Point axis = Point.Dot(Axis, other.Axis) < 0 ? -other.Axis : other.Axis;

        // A chord of a circle runs along the mean of the tangents at its ends.
        double aside = 0.5 * Point.Cross(chord, Axis + axis).Length;
        double allowed = Gauge.Detail * h + 0.5 * (Axis - axis).Length * chord.Length;
        return Point.Dot(Axis, axis) > CurveCosine && aside <= allowed;
    }

    /// <summary>Whether two creases lie on walls that meet in an edge. If they differ in direction, they are then two curves.</summary>
    public bool IsAcrossEdge(Crease other) =>
        Wall is Foot own && other.Wall is Foot theirs && Point.Dot(own.Normal, theirs.Normal) < DomainCorners.SharpCosine;

    private Foot? Wall => First.IsWall ? First : Second.IsWall ? Second : null;
}

/// <summary>A point in space where three sheets or more meet, and a foot on each of three.</summary>
internal readonly record struct Corner(Point Position, Foot[] Feet) : IPlaced;
