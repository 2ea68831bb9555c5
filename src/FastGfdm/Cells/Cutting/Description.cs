using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Materials;

namespace FastGfdm.Cells.Cutting;

/// <summary>All that a problem says of its features in a form that cells can be cut by.</summary>
internal sealed class Description
{
    /// <param name="materials">The materials and the problem's own coefficients.</param>
    /// <param name="patches">Where each boundary condition holds; null for one that is opaque or has no such test.</param>
    /// <param name="sites">The cloud that is to be cut.</param>
    public Description(MaterialMap materials, IEnumerable<Expression?> patches, PointCloud sites)
    {
        Layout = Layout.Of(materials, sites.Domain?.Bounds ?? sites.Bounds, sites.Domain?.JoinTolerance ?? 0);
        Patches = [.. patches.OfType<Expression>().Where(patch => patch.HasJumps)];
        MayHaveSource = Layout.MayHaveSource;
        HasInterfaces = Layout.HasMaterials || Layout.Expressions.HaveJumps();
    }

    public Layout Layout { get; }

    public Expression[] Patches { get; }

    public bool MayHaveSource { get; }

    public bool HasInterfaces { get; }

    /// <summary>In units of h from a site: its cell, and all that tells whether the pieces are thin.</summary>
    public double Reach => MayHaveSource ? 1 + ThinParts.Thickest : 1;
}
