namespace FastGfdm.Stencils;

/// <summary>
/// The monomials up to a degree, lowest degree first: <c>1, x, y, x², xy, y², …</c>. Each is an earlier one times a coordinate, so a
/// kernel builds them all with one product each.
/// </summary>
internal sealed class MonomialBasis
{
    public const int MaxDegree = 4;

    private readonly List<(int X, int Y, int Z)> _powers = [(0, 0, 0)];

    public MonomialBasis(int dimension, int degree)
    {
        (Dimension, Degree) = (dimension, degree);
        List<(int Parent, int Axis)> recipes = [(0, 0)];
        for (int parent = 0; parent < _powers.Count; parent++)
        {
            (int x, int y, int z) = _powers[parent];
            for (int axis = recipes[parent].Axis; axis < dimension && x + y + z < degree; axis++)
            {
                _powers.Add((axis == 0 ? x + 1 : x, axis == 1 ? y + 1 : y, axis == 2 ? z + 1 : z));
                recipes.Add((parent, axis));
            }
        }
        Recipes = [.. recipes];
        Squares = degree < 2 ? [] : [.. new[] { IndexOf(2, 0, 0), IndexOf(0, 2, 0), IndexOf(0, 0, 2) }.Take(dimension)];
    }

    public int Dimension { get; }

    public int Degree { get; }

    public int Size => Recipes.Length;

    /// <summary>For each monomial but the first, the earlier monomial and the coordinate whose product it is.</summary>
    public (int Parent, int Axis)[] Recipes { get; }

    /// <summary>The places of <c>x²</c>, <c>y²</c> and <c>z²</c>.</summary>
    public int[] Squares { get; }

    /// <summary>The powers of x, y and z in each monomial.</summary>
    public IReadOnlyList<(int X, int Y, int Z)> Powers => _powers;

    /// <summary>The place of the monomial with these powers, or −1.</summary>
    public int IndexOf(int x, int y, int z) => _powers.IndexOf((x, y, z));
}
