using FastGfdm.Terms;

namespace FastGfdm.Drivers;

/// <summary>Stops when the largest error of <c>u</c> is within the tolerance, relative to the largest <c>|u|</c>.</summary>
internal sealed class ErrorRule(GlobalVectors vectors) : IStoppingRule
{
    private double _tolerance;
    private int _maxIterations, _earlierIterations;
    private Action<int, double>? _onStep;

    public double NegligibleError => 0;

    /// <summary>The relative error after the last step.</summary>
    public double Estimate { get; private set; }

    /// <summary>Starts a solve that has already spent some of its iterations.</summary>
    public void Start(double tolerance, int maxIterations, int spent, Action<int, double>? onStep)
    {
        _tolerance = tolerance;
        _maxIterations = maxIterations;
        _earlierIterations = spent;
        _onStep = onStep;
        Estimate = 1;
    }

    public int IterationsAllowed(int spent) => _maxIterations - _earlierIterations - spent;

    public bool IsMet(in State u, in Correction correction)
    {
        Estimate = correction.Remainder == 0 ? 0 : correction.Remainder / vectors.MaxNorm(u.High);
        _onStep?.Invoke(_earlierIterations + correction.Iterations, Estimate);
        return Estimate <= _tolerance;
    }
}
