using System.Collections;
using FastGfdm.Geometry;

namespace FastGfdm;

// Domains that are made of several bodies.
public sealed partial class Domain
{
    /// <summary>What a user should know of the shape, such as which bodies were joined. Every solution repeats these.</summary>
    public IReadOnlyList<string> Notes { get; private set; } = [];

    /// <summary>
    /// How far joining may have moved a vertex; zero if no bodies were joined. Regions keep their own vertices, so a gap or an overlap
    /// between two of them that is narrower than this is only rounding.
    /// </summary>
    internal double JoinTolerance { get; private set; }

    internal int ShellCount => _surface.ShellCount;

    /// <summary>The facets of each group of a mesh, without the sides of the bounds.</summary>
    internal IEnumerable<KeyValuePair<string, BitArray>> Groups => _names.Take(_groups.Length);

    /// <summary>The union of some bodies. It keeps their regions, and their groups as far as those stay on the boundary.</summary>
    /// <param name="bodies">The bodies. In two dimensions they may overlap; in three, only where one lies wholly within another.</param>
    /// <param name="touching">Whether bodies that touch conduct.</param>
    /// <exception cref="InvalidInputException">The bodies differ in dimension, or overlap in part in three dimensions.</exception>
    public static Domain Union(IReadOnlyList<Domain> bodies, TouchingBodies touching = TouchingBodies.Join)
    {
        ArgumentNullException.ThrowIfNull(bodies);
        return BodyUnion.Of([.. bodies.Select((body, k) => new Body(body, null, FormattableString.Invariant($"body {k + 1}")))], touching);
    }

    /// <summary>Like <see cref="Union"/>, and each body is also one of the <see cref="Regions"/>.</summary>
    /// <param name="regions">The bodies by name.</param>
    /// <param name="touching">Whether bodies that touch conduct.</param>
    /// <exception cref="InvalidInputException">The bodies differ in dimension, or overlap in part in three dimensions.</exception>
    public static Domain FromRegions(IReadOnlyDictionary<string, Domain> regions, TouchingBodies touching = TouchingBodies.Join)
    {
        ArgumentNullException.ThrowIfNull(regions);
        return BodyUnion.Of([.. regions.Select(region => Body.Named(region.Value, region.Key))], touching);
    }

    /// <summary>The bodies within a closed surface, as <see cref="FromSurface(IReadOnlyList{Point}, IReadOnlyList{int})"/>.</summary>
    /// <param name="vertices">The vertices, which may repeat.</param>
    /// <param name="triangles">Three vertex numbers for each triangle, counted from 0.</param>
    /// <param name="touching">Whether bodies that touch conduct.</param>
    /// <exception cref="InvalidInputException">The surface is not closed, or bodies overlap.</exception>
    public static Domain FromSurface(IReadOnlyList<Point> vertices, IReadOnlyList<int> triangles, TouchingBodies touching)
    {
        CheckCorners(3, vertices, triangles);
        return NestedShells.ToDomain(SoupShells.Of(vertices, triangles, solids: []), touching);
    }

    /// <summary>The facets of bodies that are known not to cross. With <paramref name="isOriented"/>, they already face outward.</summary>
    internal static Domain FromBodies(
        int dimension, List<Point> vertices, int[] corners, Dictionary<string, int[]> groups, bool isOriented, double joinTolerance) =>
        new(dimension, vertices, corners, groups, mayCross: false, isOriented) { JoinTolerance = joinTolerance };

    /// <summary>The number of the separate piece of surface to which a facet belongs.</summary>
    internal int Shell(int facet) => _surface.Shells[facet];

    /// <summary>The same shape with other regions.</summary>
    internal Domain WithRegions(IReadOnlyDictionary<string, Domain> regions)
    {
        var copy = (Domain)MemberwiseClone();
        copy.Regions = regions;
        return copy;
    }

    /// <summary>The same shape with other notes.</summary>
    internal Domain WithNotes(IEnumerable<string> notes)
    {
        var copy = (Domain)MemberwiseClone();
        copy.Notes = [.. notes];
        return copy;
    }
}
