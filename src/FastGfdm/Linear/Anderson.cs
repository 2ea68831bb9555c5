using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// Anderson acceleration of depth one, for any matrix: a truncated GMRES, preconditioned from the left, that allows a preconditioner
/// that is not linear. It minimizes the correction, which has the units of <c>u</c> in every material, where a norm of the residual
/// would see only the largest diffusivity.
/// </summary>
internal sealed class Anderson(ILinearOperator matrix) : IAccelerator
{
    private double[] _step = [], _previous = [];
    private bool _hasStep;

    public void Restart()
    {
        Buffers.Reserve(ref _step, matrix.Vectors.Length);
        Buffers.Reserve(ref _previous, matrix.Vectors.Length);
        _hasStep = false;
    }

    public Step Next(double[] residual, double[] correction)
    {
        if (_hasStep)
        {
            // The last step lowered the correction by this fall. So γ times that step again leaves correction − γ · fall.
            double[] fall = _previous;
            Span<double> dots = stackalloc double[2];
            matrix.Vectors.Combine(fall, (1, _previous), (-1, correction));
            matrix.Dots(dots, (fall, correction), (fall, fall));
            double gamma = dots[1] > 0 ? dots[0] / dots[1] : 0;
            matrix.Vectors.Combine(_step, (gamma, _step), (1, correction), (-gamma, fall));
        }
        else
        {
            matrix.Vectors.Combine(_step, (1, correction));
        }

        _hasStep = true;
        matrix.Vectors.Combine(_previous, (1, correction));
        matrix.Multiply(_step, correction);
        return new Step(1, _step, correction);
    }
}
