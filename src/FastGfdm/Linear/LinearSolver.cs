using System.Numerics.Tensors;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>How a solve ended. The estimate is of the largest error in <c>u</c>, relative to the largest <c>|u|</c>.</summary>
internal readonly record struct LinearResult(bool Converged, int Iterations, double ErrorEstimate);

/// <summary>Solves a <see cref="WeightMatrix"/> by iterative refinement around an inner solve.</summary>
internal sealed class LinearSolver(Workers workers, LinearMethod? method, ILinearBackend? backend) : IDisposable
{
    private WeightMatrix _matrix = new();
    private IApproximateInverse? _inverse;
    private double[] _residual = [], _correction = [];

    public LinearMethod Method { get; private set; }

    public Action<int, double>? OnIteration { get; set; }

    public void Setup(WeightMatrix matrix)
    {
        Dispose();
        _matrix = matrix;
        Method = backend is null ? LinearMethod.Direct : method ?? backend.DefaultMethod;
        _inverse = backend?.Prepare(matrix.ToCsr(), new(Method, matrix.IsSymmetric, workers.Count)) ?? new SparseDirect(matrix.ToCsr());
        Buffers.Reserve(ref _residual, SlicedRows.Padded(matrix.Count));
        Buffers.Reserve(ref _correction, matrix.Count);
    }

    public LinearResult Solve(double[] rhs, double[] u, double tolerance, int maxIterations, double scale = 0)
    {
        Span<double> solution = u.AsSpan(0, _matrix.Count), correction = _correction.AsSpan(0, _matrix.Count);
        (int iterations, double error) = (0, double.PositiveInfinity);
        while (error > tolerance && iterations < maxIterations)
        {
            _matrix.Residual(rhs, u, _residual, workers);
            iterations += _inverse!.Apply(_residual.AsSpan(0, _matrix.Count), correction, maxIterations - iterations, workers.Cancellation);
            TensorPrimitives.Add(solution, correction, solution);
            double step = Math.Abs(TensorPrimitives.MaxMagnitude<double>(correction));
            error = step == 0 ? 0 : step / Math.Max(scale, Math.Abs(TensorPrimitives.MaxMagnitude<double>(solution)));
            OnIteration?.Invoke(iterations, error);
        }
        return new LinearResult(error <= tolerance, iterations, error);
    }

    public void Dispose()
    {
        _inverse?.Dispose();
        _inverse = null;
    }
}
