using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers.Nonlinear;

/// <summary>
/// Where the source rises with <c>u</c>, the equations may have a solution that no body would stay at: a small rise would feed a larger
/// one. Acceleration finds those too. The power method tells them apart by the gain of that loop. Collective.
/// </summary>
internal sealed class StabilityCheck(StateEquation state, Jacobian jacobian, KeptSetup linear, GlobalVectors vectors)
{
    private const int MostRounds = 30;
    private const double Tolerance = 1e-4;

    /// <summary>An upper bound this small needs no sharpening.</summary>
    private const double Harmless = 0.5;

    private double[] _rise = [], _heat = [];

    /// <summary>Whether the source outgrows the leak at any point. Otherwise the gain is below one.</summary>
    public bool HasFeedback()
    {
        (SlopeTerm slope, SystemRows rows) = (state.Terms.Slope, state.Equation.Rows);
        if (!slope.IsActive)
            return false;
        bool found = false;
        for (int i = 0; i < rows.Matrix.Count && !found; i++)
            found = rows.HasRow(i) && slope.Feedback(i) * rows.Volumes[i] > rows.Matrix.Leak[i];
        return state.Cells.Partition.Any(found);
    }

    /// <summary>The rise that a unit rise of <c>u</c> feeds. A solution is stable if it is below one.</summary>
    public double FindGain(int maxIterations)
    {
        if (!HasFeedback())
            return 0;
        jacobian.Build();
        linear.Renew(jacobian.Matrix);
        Buffers.Reserve(ref _rise, vectors.Length).AsSpan().Fill(1);
        Buffers.Reserve(ref _heat, vectors.Length);
        SystemRows rows = state.Equation.Rows;
        double gain = 1;
        for (int round = 0; round < MostRounds; round++)
        {
            for (int i = 0; i < vectors.Length; i++)
                _heat[i] = rows.HasRow(i) ? state.Terms.Slope.Feedback(i) * rows.Volumes[i] * jacobian.Scales[i] * _rise[i] / gain : 0;
            linear.Solve(_heat, _rise, Tolerance, maxIterations);
            double last = gain;
            gain = vectors.MaxNorm(_rise);

            // The first gain is an upper bound.
            if (round == 0 ? gain < Harmless : Math.Abs(gain - last) <= Tolerance * gain)
                break;
        }
        return gain;
    }
}
