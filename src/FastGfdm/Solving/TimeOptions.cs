namespace FastGfdm;

/// <summary>How far a <see cref="TransientSolver"/> goes, and in which steps.</summary>
public sealed record TimeOptions
{
    /// <summary>The time of the initial state. The default is 0.</summary>
    public double Start { get; init; }

    /// <summary>The last time. By default there is none, for a host that says how far to go.</summary>
    public double End { get; init; } = double.PositiveInfinity;

    /// <summary>A fixed step. By default the steps adapt to <see cref="Accuracy"/>.</summary>
    public double? Step { get; init; }

    /// <summary>The error that adaptive steps keep in <c>u</c>, relative to its range over the run. The default is 1e-3.</summary>
    public double Accuracy { get; init; } = 1e-3;

    /// <summary>Times on which steps land, and at which <see cref="TransientSolver.Run"/> gives a result. The end is always one.</summary>
    public IReadOnlyList<double> Report { get; init => field = [.. value]; } = [];

    /// <summary>The report times in ascending order, each once, and the end.</summary>
    internal double[] Stops => [.. Report.Append(End).Where(double.IsFinite).Distinct().Order()];

    internal TimeOptions Validated()
    {
        if (!double.IsFinite(Start) || !(End > Start))
            throw InvalidInputException.Because($"the time runs from {Start} to {End}; the start must be finite, and before the end");
        if (Step is double step && !(double.IsNormal(step) && step > 0))
            throw InvalidInputException.Because($"the time step is {step}; it must be positive and finite");
        if (!(Accuracy is > 0 and < 1))
            throw InvalidInputException.Because($"the accuracy in time is {Accuracy}; it must lie between 0 and 1");
        foreach (double time in Report)
        {
            if (!(time >= Start && time <= End && double.IsFinite(time)))
                throw InvalidInputException.Because($"the report time {time} lies outside the run, which goes from {Start} to {End}");
        }
        return this;
    }
}
