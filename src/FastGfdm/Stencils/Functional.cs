namespace FastGfdm.Stencils;

/// <summary>A sum of derivatives of one order, given by what it makes of each monomial at the centre.</summary>
internal readonly record struct Functional(int Order, (int Monomial, double Image)[] Terms)
{
    public static Functional Derivative(MonomialBasis basis, int x, int y, int z) =>
        new(x + y + z, [(basis.IndexOf(x, y, z), Factorial(x) * Factorial(y) * Factorial(z))]);

    public static Functional Value => new(0, [(0, 1)]);

    public static Functional[] Gradient(MonomialBasis basis) =>
        [.. Enumerable.Range(1, basis.Dimension).Select(axis => new Functional(1, [(axis, 1)]))];

    public static Functional Laplacian(MonomialBasis basis) => new(2, [.. basis.Squares.Select(square => (square, 2.0))]);

    private static double Factorial(int n) => n <= 1 ? 1 : n * Factorial(n - 1);
}
