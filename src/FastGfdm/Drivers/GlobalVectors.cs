using System.Numerics.Tensors;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Terms;

namespace FastGfdm.Drivers;

/// <summary>Operations on vectors with a value for each point, whose sums and norms run over all processes.</summary>
internal sealed class GlobalVectors(SortedCloud cloud, Workers workers, Partition partition)
{
    private readonly VectorKernels _kernels = new(workers);

    public int Length => cloud.PaddedCount;

    private VectorKernels Kernels
    {
        get
        {
            _kernels.Length = Length;
            return _kernels;
        }
    }

    /// <inheritdoc cref="VectorKernels.Combine"/>
    public void Combine(double[] target, params ReadOnlySpan<(double Factor, double[] Vector)> terms) => Kernels.Combine(target, terms);

    /// <summary>One vector of each pair must be zero at the ghosts.</summary>
    public void Dots(Span<double> results, params ReadOnlySpan<(double[] X, double[] Y)> pairs)
    {
        Kernels.Dots(results, pairs);
        partition.Sum(results[..pairs.Length]);
    }

    /// <summary>The Euclidean norm of a vector that is zero at the ghosts.</summary>
    public double Norm(double[] x) => Math.Sqrt(partition.Sum(Kernels.Dot(x, x)));

    /// <summary>The largest magnitude. A NaN counts as infinite, since a maximum over processes may lose it.</summary>
    public double MaxNorm(double[] x)
    {
        double own = Kernels.MaxNorm(x);
        return partition.Max(double.IsNaN(own) ? double.PositiveInfinity : own);
    }

    /// <summary>The greatest value less the least.</summary>
    public double Spread(double[] x)
    {
        (double least, double greatest) = Range(x);
        return greatest - least;
    }

    public (double Least, double Greatest) Range(double[] x)
    {
        ReadOnlySpan<double> values = x.AsSpan(0, cloud.Count);
        return (-partition.Max(-TensorPrimitives.Min(values)), partition.Max(TensorPrimitives.Max(values)));
    }

    /// <summary>Adds a step to a double-double, at the ghosts too. The step gets its owners' values there.</summary>
    public void Add(in State u, double[] step)
    {
        partition.Exchange(step);
        workers.For(Length, SortedCloud.Grain, (u, step), static (s, chunk) => s.u.Add(s.step, chunk));
    }
}
