using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>The kernels that <see cref="BiCgStab2"/> runs on. Every vector is exactly <see cref="Length"/> long.</summary>
internal interface IKrylovKernels : IDisposable
{
    int Length { get; }

    /// <summary><c>y = A x</c></summary>
    void Multiply(double[] x, double[] y);

    /// <summary><c>y = M⁻¹ x</c>, for a fixed <c>M ≈ A</c>.</summary>
    void Precondition(double[] x, double[] y);

    double Dot(double[] x, double[] y);

    /// <summary><c>y += a x</c></summary>
    void Axpy(double a, double[] x, double[] y);

    /// <summary><c>y = x + a y</c></summary>
    void Xpay(double[] x, double a, double[] y);
}

/// <summary>
/// BiCGStab(2) of Sleijpen and Fokkema, preconditioned from the left so that its residual has the units of <c>u</c> in every material.
/// An iteration is two BiCG steps and a minimization over two directions: four products in all. It owns its kernels.
/// </summary>
internal sealed class BiCgStab2(IKrylovKernels kernels) : IApproximateInverse
{
    /// <summary>The fall of the residual at which to hand back to the outer iteration.</summary>
    private const double Reduction = 1e-5;

    /// <summary>The iterations without a new least residual after which to give up.</summary>
    private const int Patience = 40;

    private readonly double[][] _r = Vectors(3, kernels.Length), _p = Vectors(3, kernels.Length);
    private readonly double[] _shadow = Buffers.Allocate<double>(kernels.Length);
    private readonly double[] _x = Buffers.Allocate<double>(kernels.Length);
    private readonly double[] _best = Buffers.Allocate<double>(kernels.Length);
    private readonly double[] _work = Buffers.Allocate<double>(kernels.Length);
    private double _rho, _alpha;

    public int Apply(ReadOnlySpan<double> residual, Span<double> correction, int maxIterations, CancellationToken cancellation)
    {
        residual.CopyTo(_work);
        _work.AsSpan(residual.Length).Clear();
        kernels.Precondition(_work, _r[0]);
        _r[0].CopyTo(_shadow, 0);
        Array.Clear(_p[0]);
        Array.Clear(_x);
        _r[0].CopyTo(_best, 0);
        (_rho, _alpha) = (1, 0);

        double least = double.PositiveInfinity, goal = Reduction * Reduction * kernels.Dot(_r[0], _r[0]);
        int iterations = 0, improved = 0;
        for (bool healthy = true; healthy && least > goal && iterations < Math.Min(maxIterations, improved + Patience); iterations++)
        {
            cancellation.ThrowIfCancellationRequested();
            healthy = BiCgStep(0, goal) && BiCgStep(1, goal) && Minimize();

            // The residual does not fall steadily, and a breakdown may ruin the last iterate.
            double square = kernels.Dot(_r[0], _r[0]);
            if (square < least)
            {
                (least, improved) = (square, iterations);
                _x.CopyTo(_best, 0);
            }
        }

        _best.AsSpan(0, correction.Length).CopyTo(correction);
        return iterations;
    }

    public void Dispose() => kernels.Dispose();

    private static double[][] Vectors(int count, int length) =>
        [.. Enumerable.Range(0, count).Select(_ => Buffers.Allocate<double>(length))];

    /// <summary>Returns false when there is no way or no need to go on.</summary>
    private bool BiCgStep(int step, double goal)
    {
        double rho = kernels.Dot(_r[step], _shadow), beta = _alpha * rho / _rho;
        if (!double.IsFinite(beta))
            return false;
        for (int i = 0; i <= step; i++)
            kernels.Xpay(_r[i], -beta, _p[i]);
        Operate(_p[step], _p[step + 1]);

        (_rho, _alpha) = (rho, rho / kernels.Dot(_p[step + 1], _shadow));
        if (!double.IsFinite(_alpha))
            return false;
        for (int i = 0; i <= step; i++)
            kernels.Axpy(-_alpha, _p[i + 1], _r[i]);
        kernels.Axpy(_alpha, _p[0], _x);
        if (kernels.Dot(_r[0], _r[0]) <= goal)
            return false;
        Operate(_r[step], _r[step + 1]);
        return true;
    }

    /// <summary>Minimizes <c>‖r₀ − γ₁r₁ − γ₂r₂‖</c>.</summary>
    private bool Minimize()
    {
        double r11 = kernels.Dot(_r[1], _r[1]), r12 = kernels.Dot(_r[1], _r[2]), r22 = kernels.Dot(_r[2], _r[2]);
        double r01 = kernels.Dot(_r[0], _r[1]), r02 = kernels.Dot(_r[0], _r[2]), overlap = r12 / r11;
        double second = (r02 - overlap * r01) / (r22 - overlap * r12), first = r01 / r11 - overlap * second;
        if (!double.IsFinite(first) || second == 0)
            return false;

        kernels.Axpy(first, _r[0], _x);
        kernels.Axpy(second, _r[1], _x);
        kernels.Axpy(-first, _r[1], _r[0]);
        kernels.Axpy(-second, _r[2], _r[0]);
        kernels.Axpy(-first, _p[1], _p[0]);
        kernels.Axpy(-second, _p[2], _p[0]);
        _rho *= -second;
        return true;
    }

    private void Operate(double[] x, double[] y)
    {
        kernels.Multiply(x, _work);
        kernels.Precondition(_work, y);
    }
}
