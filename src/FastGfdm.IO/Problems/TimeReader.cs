using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Problems;

/// <summary>Reads the span and the steps of [time].</summary>
internal static class TimeReader
{
    public static TimeOptions Read(Setting time, FormulaScope scope, Restart? restart)
    {
        double start = time["start"]?.AsNumber(scope) ?? restart?.Time ?? 0;
        Setting end = time["end"] ?? throw time.Refuse("time.end is missing. Under [time], give the last time.");
        var options = new TimeOptions
        {
            Start = start,
            End = end.AsNumber(scope, new NumberRange(FormattableString.Invariant($"after the start, {start}"), last => last > start)),
        };
        options = time.OneOf("step", "accuracy") switch
        {
            ("step", Setting step) => options with { Step = step.AsNumber(scope, NumberRange.Positive) },
            (_, Setting accuracy) => options with { Accuracy = accuracy.AsNumber(scope, NumberRange.Fraction) },
            null => options,
        };

        // A run that goes on from a result has passed some of its report times, and one that is cut short from outside lacks some.
        double earliest = restart is null ? start : double.MinValue, latest = end.Origin.IsOverride ? double.MaxValue : options.End;
        var within = new NumberRange(
            FormattableString.Invariant($"from the start, {start}, to the end, {options.End}"), at => at >= earliest && at <= latest);
        IEnumerable<double> reports = time["report"]?.AsList("a list of times").Select(at => at.AsNumber(scope, within)) ?? [];
        return options with { Report = [.. reports.Where(at => (restart is null || at > start) && at <= options.End)] };
    }
}
