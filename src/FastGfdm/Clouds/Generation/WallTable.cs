using System.Runtime.CompilerServices;

namespace FastGfdm.Clouds;

/// <summary>
/// Numbers the sets of facets on which boundary points lie. A single facet goes by its own number, and the facets round a corner or
/// an edge by one past those. Their normals tell whether two close points are on the same wall, or on both walls of a slit or a plate.
/// </summary>
internal sealed class WallTable(Domain domain)
{
    /// <summary>The wall of an interior point.</summary>
    public const int None = -1;

    private readonly List<int[]> _joints = [];

    public int Join(int[] facets)
    {
        _joints.Add(facets);
        return domain.Facets.Length + _joints.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsFacet(int wall) => (uint)wall < domain.Facets.Length;

    public ReadOnlySpan<int> Facets(ref readonly int wall) =>
        IsFacet(wall) ? new ReadOnlySpan<int>(in wall) : _joints[wall - domain.Facets.Length];

    /// <summary>Whether some facet of one wall faces, or backs on to, some facet of the other.</summary>
    public bool Oppose(int wall, int other) => Cosines(wall, other).Least < Domain.FacingCosine;

    /// <summary>Whether two walls oppose each other and have no direction in common, as they would along a knife's edge.</summary>
    public bool AreApart(int wall, int other) => Cosines(wall, other) is ( < Domain.FacingCosine, < 0.55);

    private (double Least, double Most) Cosines(int wall, int other)
    {
        (double least, double most) = (1, -1);
        foreach (int f in Facets(in wall))
        {
            foreach (int g in Facets(in other))
            {
                double cosine = Point.Dot(domain.Facets[f].Normal, domain.Facets[g].Normal);
                (least, most) = (Math.Min(least, cosine), Math.Max(most, cosine));
            }
        }
        return (least, most);
    }
}
