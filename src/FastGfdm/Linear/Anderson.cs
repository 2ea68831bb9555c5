using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// Anderson acceleration, for any matrix: a truncated GMRES, preconditioned from the left, that allows a preconditioner that is not
/// linear. It minimizes the correction, which has the units of <c>u</c> in every material, where a norm of the residual would see only
/// the largest diffusivity.
/// </summary>
internal sealed class Anderson(ILinearOperator matrix) : IAccelerator
{
    private const int Depth = 4;

    private readonly Past[] _pasts = [.. Enumerable.Range(0, Depth).Select(_ => new Past())];
    private double[] _step = [], _previous = [];
    private int _taken;

    public void Restart()
    {
        Buffers.Reserve(ref _step, matrix.Vectors.Length);
        Buffers.Reserve(ref _previous, matrix.Vectors.Length);
        _taken = 0;
    }

    public Step Next(double[] residual, double[] correction)
    {
        Span<Past> pasts = _pasts.AsSpan(0, Math.Min(_taken, Depth));
        if (_taken > 0)
            Remember(pasts[(_taken - 1) % Depth], pasts, correction);
        _taken++;

        // Taking γ times a past step again would leave the correction less γ times its fall; that remainder is taken too.
        matrix.Vectors.Combine(_previous, (1, correction));
        matrix.Vectors.Combine(_step, (1, correction));
        foreach (Past past in pasts)
        {
            double gamma = Share(past, correction);
            matrix.Vectors.Combine(_step, (1, _step), (gamma, past.Step), (-gamma, past.Fall));
        }
        matrix.Multiply(_step, correction);
        return new Step(1, _step, correction);
    }

    /// <summary>Keeps the last step, combined with the others so that its fall is orthogonal to theirs.</summary>
    private void Remember(Past newest, Span<Past> pasts, double[] correction)
    {
        (newest.Step, _step) = (_step, Buffers.Reserve(ref newest.Step, matrix.Vectors.Length));
        matrix.Vectors.Combine(Buffers.Reserve(ref newest.Fall, matrix.Vectors.Length), (1, _previous), (-1, correction));
        foreach (Past past in pasts)
        {
            if (past == newest)
                continue;
            double overlap = Share(past, newest.Fall);
            matrix.Vectors.Combine(newest.Fall, (1, newest.Fall), (-overlap, past.Fall));
            matrix.Vectors.Combine(newest.Step, (1, newest.Step), (-overlap, past.Step));
        }
        newest.Square = Dot(newest.Fall, newest.Fall);
    }

    private double Share(Past past, double[] vector) => past.Square > 0 ? Dot(past.Fall, vector) / past.Square : 0;

    private double Dot(double[] x, double[] y)
    {
        double dot = 0;
        matrix.Dots(new Span<double>(ref dot), (x, y));
        return dot;
    }

    /// <summary>A step, the fall of the correction that it caused, and the squared norm of that fall.</summary>
    private sealed class Past
    {
        public double[] Step = [], Fall = [];
        public double Square;
    }
}
