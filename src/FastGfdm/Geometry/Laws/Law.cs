using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Laws;

namespace FastGfdm;

/// <summary>A quantity that varies with the place, <c>u</c> and the time. It is called from several threads at once.</summary>
/// <param name="site">Where the value is wanted.</param>
/// <param name="u">The value of <c>u</c> there, which may be a trial value.</param>
/// <param name="t">The time; zero in a steady problem.</param>
public delegate double StateField(Site site, double u, double t);

/// <summary>
/// Makes coefficients and boundary values that depend on <c>u</c> or on the time. Each result goes wherever a problem takes such a
/// <see cref="Field"/>. Only the solver can evaluate it: to call it with a site alone is refused.
/// </summary>
public sealed class Law
{
    internal Law(StateField value, LawInputs inputs) => (Value, Inputs) = (value, inputs);

    internal StateField Value { get; }

    internal LawInputs Inputs { get; }

    internal bool OfState => (Inputs & LawInputs.U) != 0;

    /// <summary>Ascending values of <c>u</c> at which the law may jump or bend.</summary>
    internal double[] Knots { get; init; } = [];

    /// <summary>What is known of the law's course in time.</summary>
    internal ITimeline[] Timelines { get; init; } = [];

    /// <summary>
    /// A positive field that jumps where the law does whatever <c>u</c> and the time are. Clouds are fitted and cut by it.
    /// </summary>
    internal Field Places { get; init; } = Expression.ConstantField(1);

    /// <summary>For a law made of the fields of several materials: the one that holds at a site.</summary>
    internal Func<Site, Field>? PartAt { get; init; }

    /// <summary>A law of <c>u</c> alone.</summary>
    /// <param name="value">The value for a <c>u</c>.</param>
    /// <param name="knots">Values of <c>u</c> at which it jumps or peaks, if any. No integral over <c>u</c> then misses them.</param>
    public static Field OfU(Func<double, double> value, params double[] knots)
    {
        ArgumentNullException.ThrowIfNull(value);
        return new Law((_, u, _) => value(u), LawInputs.U) { Knots = Ascending(knots) }.ToField();
    }

    /// <summary>A law of <c>u</c> from measured data.</summary>
    /// <param name="table">Its first column is <c>u</c>.</param>
    public static Field OfU(LookupTable table) => OfU((table ?? throw new ArgumentNullException(nameof(table))).At, table.Arguments);

    /// <summary>A law of the time alone.</summary>
    /// <param name="value">The value at a time.</param>
    /// <param name="switches">Times at which it jumps or peaks, if any. Steps land on them; nothing else shows them a short pulse.</param>
    public static Field OfTime(Func<double, double> value, params double[] switches)
    {
        ArgumentNullException.ThrowIfNull(value);
        return new Law((_, _, t) => value(t), LawInputs.Time) { Timelines = [new ListedTimes(Ascending(switches), value)] }.ToField();
    }

    /// <summary>A law of the place and the time.</summary>
    /// <param name="value">The value at a site and a time.</param>
    /// <param name="switches">Times at which it jumps or peaks, if any. Steps land on them.</param>
    public static Field OfTime(Func<Site, double, double> value, params double[] switches)
    {
        ArgumentNullException.ThrowIfNull(value);
        const LawInputs Both = LawInputs.Place | LawInputs.Time;
        return new Law((site, _, t) => value(site, t), Both) { Timelines = [new ListedTimes(Ascending(switches))] }.ToField();
    }

    /// <summary>A law of the time from measured data. Steps land on each of its rows.</summary>
    /// <param name="table">Its first column is the time.</param>
    public static Field OfTime(LookupTable table) => OfTime((table ?? throw new ArgumentNullException(nameof(table))).At, table.Arguments);

    /// <summary>A law of the place, <c>u</c> and the time.</summary>
    /// <param name="value">The law.</param>
    /// <param name="switches">Times at which it jumps or peaks, if any. Steps land on them.</param>
    public static Field Of(StateField value, params double[] switches)
    {
        ArgumentNullException.ThrowIfNull(value);
        return new Law(value, LawInputs.Place | LawInputs.U | LawInputs.MaybeTime) { Timelines = [new ListedTimes(Ascending(switches))] }
            .ToField();
    }

    /// <summary>The law behind a field; null for a field of the place alone.</summary>
    internal static Law? Behind(Field? field) => field?.Target as Law;

    internal static LawInputs InputsOf(Field? field) => Behind(field)?.Inputs ?? LawInputs.None;

    /// <summary>The value of any field, be it a law or not.</summary>
    internal static double At(Field field, Site site, double u, double t) => field.Target is Law law ? law.Value(site, u, t) : field(site);

    /// <summary>A field itself, or the <see cref="Places"/> of a law.</summary>
    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(field))]
    internal static Field? PlacesOf(Field? field) => Behind(field)?.Places ?? field;

    internal Field ToField() => Refuse;

    private static double[] Ascending(double[] values) => Array.TrueForAll(values, double.IsFinite)
        ? [.. values.Distinct().Order()]
        : throw new InvalidInputException("a law has a knot or a switch that is not finite");

    private double Refuse(Site site) => throw new InvalidInputException(
        $"a law of {(OfState ? "u" : "the time")} stands where only a field of the place can; use it as a coefficient or a boundary value");
}
