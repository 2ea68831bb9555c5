using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>What the outer iteration needs of a matrix. One that is spread over processes makes the dots and the norm global.</summary>
internal interface ILinearOperator
{
    /// <summary>Operations on the rows that this process holds.</summary>
    VectorKernels Vectors { get; }

    /// <summary><c>result = A u</c></summary>
    void Multiply(double[] u, double[] result);

    void Dots(Span<double> results, params ReadOnlySpan<(double[] X, double[] Y)> pairs);

    /// <summary>The largest magnitude, or NaN if there is one.</summary>
    double MaxNorm(double[] x);
}

/// <summary>An estimate of the error from the residual. It need not be linear.</summary>
internal interface IPreconditioner
{
    /// <summary>Returns the iterations that this counts for.</summary>
    int Apply(double[] residual, double[] correction, int maxIterations);
}

/// <summary>A <see cref="WeightMatrix"/> that lies wholly in this process.</summary>
internal sealed class LocalOperator(Workers workers) : ILinearOperator
{
    public WeightMatrix Matrix { get; private set; } = new();

    public VectorKernels Vectors { get; } = new(workers);

    public void Load(WeightMatrix matrix) => (Matrix, Vectors.Length) = (matrix, SlicedRows.Padded(matrix.Count));

    public void Multiply(double[] u, double[] result) => Matrix.Multiply(u, result, workers);

    public void Dots(Span<double> results, params ReadOnlySpan<(double[] X, double[] Y)> pairs) => Vectors.Dots(results, pairs);

    public double MaxNorm(double[] x) => Vectors.MaxNorm(x);
}
