namespace FastGfdm;

/// <summary>The numbers that a key allows.</summary>
/// <param name="Description">Completes "it must be".</param>
/// <param name="Contains">Whether a number is allowed.</param>
internal sealed record NumberRange(string Description, Func<double, bool> Contains)
{
    public static readonly NumberRange Positive = new("positive", number => number > 0);
    public static readonly NumberRange NotNegative = new("zero or positive", number => number >= 0);
    public static readonly NumberRange Share = new("from 0 to 1", number => number is >= 0 and <= 1);
    public static readonly NumberRange Fraction = new("above 0 and below 1", number => number is > 0 and < 1);

    public static NumberRange Whole(int min, int max) => new(
        FormattableString.Invariant($"a whole number from {min} to {max}"),
        number => double.IsInteger(number) && number >= min && number <= max);
}
