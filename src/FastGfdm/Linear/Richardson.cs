using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// Takes each correction as it comes. That is slow, but uses no inner product, so one mode that dwarfs the others cannot mislead it.
/// </summary>
internal sealed class Richardson(ILinearOperator matrix) : IAccelerator
{
    /// <summary>The multigrid cycle overcorrects.</summary>
    private const double Damping = 0.8;

    private double[] _image = [];

    public void Restart() => Buffers.Reserve(ref _image, matrix.Vectors.Length);

    public Step Next(double[] residual, double[] correction)
    {
        matrix.Multiply(correction, _image);
        return new Step(Damping, correction, _image);
    }
}
