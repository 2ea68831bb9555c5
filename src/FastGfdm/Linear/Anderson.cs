using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// Anderson acceleration, for matrices that are not symmetric: a truncated GMRES, preconditioned from the left, that allows a
/// preconditioner that is not linear. It minimizes the correction, which has the units of <c>u</c> in every material, where a norm of
/// the residual would see only the largest diffusivity.
/// </summary>
internal sealed class Anderson(ILinearOperator matrix) : IAccelerator
{
    private static readonly int Depth = Tuning.Depth;

    // For each of the last steps: the step, and the fall of the correction that it caused. The falls are kept orthogonal.
    private readonly double[][] _steps = [.. Enumerable.Repeat<double[]>([], Depth + 1)], _falls = [.. Enumerable.Repeat<double[]>([], Depth + 1)];
    private readonly (double[], double[])[] _pairs = new (double[], double[])[(Depth + 3) * Depth];
    private readonly (double, double[])[] _terms = new (double, double[])[2 * Depth + 1];
    private int _taken;

    public void Restart()
    {
        for (int i = 0; i <= Depth; i++)
        {
            Buffers.Reserve(ref _steps[i], matrix.Vectors.Length);
            Buffers.Reserve(ref _falls[i], matrix.Vectors.Length);
        }
        _taken = 0;
    }

    public Step Next(double[] residual, double[] correction)
    {
        int m = Math.Min(_taken, Depth), D = Depth + 1;
        int Slot(int back) => (_taken - 1 - back + D) % D;
        if (m > 0) matrix.Vectors.Combine(_falls[Slot(0)], (1, _falls[Slot(0)]), (-1, correction));
        int c = 0;
        for (int i = 0; i < m; i++) { for (int j = 0; j <= i; j++) _pairs[c++] = (_falls[Slot(i)], _falls[Slot(j)]); _pairs[c++] = (_falls[Slot(i)], correction); }
        Span<double> d = stackalloc double[c];
        matrix.Dots(d, _pairs.AsSpan(0, c));
        var g = new double[m, m + 1]; c = 0;
        for (int i = 0; i < m; i++) { for (int j = 0; j <= i; j++) g[i, j] = g[j, i] = d[c++]; g[i, m] = d[c++]; }
        for (int i = 0; i < m; i++) for (int j = 0; j < m; j++) if (j != i) { double f = g[j, i] / g[i, i]; for (int k = 0; k <= m; k++) g[j, k] -= f * g[i, k]; }
        double b = Tuning.Y == 0 ? 1 : Tuning.Y;
        _terms[0] = (b, correction);
        for (int i = 0; i < m; i++) { double y = g[i, m] / g[i, i]; _terms[1 + 2 * i] = (y, _steps[Slot(i)]); _terms[2 + 2 * i] = (-y * b, _falls[Slot(i)]); }
        double[] step = _steps[_taken % D];
        matrix.Vectors.Combine(step, _terms.AsSpan(0, 2 * m + 1));
        matrix.Vectors.Combine(_falls[_taken++ % D], (1, correction));
        matrix.Multiply(step, correction);
        return new Step(1, step, correction);
    }
}
