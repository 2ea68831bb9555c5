using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>Notay's flexible conjugate gradients, which allow a preconditioner that is not symmetric.</summary>
internal sealed class FlexibleCg(ILinearOperator matrix) : IAccelerator
{
    private double[] _direction = [], _image = [];
    private double _energy;

    public void Restart()
    {
        Buffers.Reserve(ref _direction, matrix.Vectors.Length);
        Buffers.Reserve(ref _image, matrix.Vectors.Length);
        _energy = 0;
    }

    public Step Next(double[] residual, double[] correction)
    {
        Span<double> dots = stackalloc double[2];
        if (_energy > 0)
        {
            matrix.Dots(dots, (correction, _image));
            matrix.Vectors.Combine(_direction, (1, correction), (-dots[0] / _energy, _direction));
        }
        else
        {
            matrix.Vectors.Combine(_direction, (1, correction));
        }

        // The image is a fresh product, not a recurrence, so that it belongs to the direction as that was rounded.
        matrix.Multiply(_direction, _image);
        matrix.Dots(dots, (_direction, _image), (_direction, residual));
        _energy = dots[0];
        return new Step(_energy > 0 ? dots[1] / _energy : 1, _direction, _image);
    }
}
