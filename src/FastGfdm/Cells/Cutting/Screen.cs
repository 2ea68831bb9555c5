using FastGfdm.Clouds;
using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>How the described surfaces meet a cell.</summary>
internal enum Crossing
{
    /// <summary>One smooth surface at most grazes it, as an interface does the cells of its fitted pairs.</summary>
    Grazed,

    /// <summary>One smooth surface passes through it.</summary>
    Simple,

    /// <summary>It takes a closer look to tell, as at a wall or a facet.</summary>
    Unknown,
}

/// <summary>A quick look at a cell, which spares most cells along a formula's surface the cutting. An instance serves one thread.</summary>
internal sealed class Screen(SortedCloud cloud, int simdWidth)
{
    /// <summary>In units of h: how far into a cell the bounds on a curved surface may reach. They are about twice too wide.</summary>
    private const double CurvedGraze = 2 * Slivers.ThickestCurved;

    private readonly PlainCell _plain = new(cloud, new Rounding(cloud.Domain?.Bounds ?? cloud.Cloud.Bounds), simdWidth);

    public Crossing Look(int site, Layout nearby)
    {
        _plain.Shape(site, PlainCell.FirstRadius * cloud.H[site]);
        if (!_plain.Settle(_plain.Convex.Reach()) || nearby.Shapes.Length > 0
            || (cloud.Domain?.AnyFacetNear(_plain.Box()) ?? cloud.IsBoundary[site]))
            return Crossing.Unknown;
        List<Point> vertices = [];
        _plain.Convex.ListVertices(vertices);
        var outline = Outline.Of(vertices, default, cloud[site]);
        Expression?[] expressions = nearby.Expressions.Within(outline.Frame);
        if (expressions.FirstSwitch(outline.Frame) is not Expression level)
            return Crossing.Grazed;
        if (expressions.Assume(level, positive: true).Within(outline.Frame).HaveJumps()
            || expressions.Assume(level, positive: false).Within(outline.Frame).HaveJumps())
            return Crossing.Unknown;

        (double value, Point gradient) = level.Differentiate(cloud[site]);
        Quadratic model = level.Expand(outline.Frame);
        double bend = Outline.Nonlinearity(model) / gradient.Length / cloud.H[site];
        double graze = (bend > Slivers.ThickestFlat ? CurvedGraze : Slivers.ThickestFlat) * cloud.H[site] * gradient.Length;
        (double low, double high) = outline.Range(model);

        // A surface that bends more than that may be a feature of its own, like a wire.
        return !(bend < 2 * CurvedGraze) ? Crossing.Unknown : (value > 0 ? low > -graze : high < graze) ? Crossing.Grazed : Crossing.Simple;
    }
}
