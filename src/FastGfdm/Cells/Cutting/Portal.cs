using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>A flat face between two fragments. On the cell's own surface it has no front, and its plane names the neighbour.</summary>
/// <param name="shape">The face.</param>
/// <param name="plane">Its plane, whose normal points from the back to the front.</param>
/// <param name="level">The function whose curved zero set the plane stands for. It is positive in front.</param>
internal sealed class Portal(Polygon shape, Plane plane, Expression? level)
{
    public Polygon Shape { get; } = shape;

    public Plane Plane { get; } = plane;

    public Expression? Level { get; } = level;

    public required Fragment Back { get; set; }

    public Fragment? Front { get; set; }

    public Fragment? Beyond(Fragment side) => side == Back ? Front : Back;

    /// <summary>The plane with its normal out of one of the two fragments.</summary>
    public Plane OutOf(Fragment side) => side == Back ? Plane : Plane.Flipped;

    /// <summary>How far a position, measured from an origin, lies in front of it or of the curved surface that it stands for.</summary>
    public double TrueHeight(Point origin, Point position) =>
        Level is null ? Plane.Height(position) : Level.At(origin + position) / Level.Gradient(origin + position).Length;

    /// <summary>Puts a fragment in the place of the one that it was split from.</summary>
    public void Hand(Fragment from, Fragment to)
    {
        if (Back == from)
            Back = to;
        else
            Front = to;
        to.Portals.Add(this);
    }

    public Portal With(Polygon part) => new(part, Plane, Level) { Back = Back, Front = Front };
}
