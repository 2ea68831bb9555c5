using FastGfdm.Geometry.Expressions;

namespace FastGfdm;

/// <summary>Measured data, joined by straight lines and held constant beyond its ends. It never changes.</summary>
public sealed class LookupTable
{
    private readonly double[] _values;

    /// <summary>Copies two columns.</summary>
    /// <param name="arguments">Values of <c>u</c> or times, in ascending order. The same one twice makes a jump.</param>
    /// <param name="values">The value for each.</param>
    /// <exception cref="InvalidInputException">A number is not finite, or a row is out of order.</exception>
    public LookupTable(ReadOnlySpan<double> arguments, ReadOnlySpan<double> values)
        : this(arguments, values, row => FormattableString.Invariant($"row {row + 1} of a table"))
    {
    }

    internal LookupTable(ReadOnlySpan<double> arguments, ReadOnlySpan<double> values, Func<int, string> describeRow)
    {
        if (arguments.Length != values.Length || arguments.IsEmpty)
            throw InvalidInputException.Because($"a table has {arguments.Length} arguments and {values.Length} values; give it pairs");
        for (int row = 0; row < arguments.Length; row++)
        {
            if (!double.IsFinite(arguments[row]) || !double.IsFinite(values[row]))
                throw InvalidInputException.Because($"{describeRow(row)} is {arguments[row]}, {values[row]}; both must be finite");
            if (row > 0 && arguments[row] < arguments[row - 1])
            {
                throw InvalidInputException.Because(
                    $"{describeRow(row)} is out of order: {arguments[row]} follows {arguments[row - 1]}; the first column must ascend");
            }
            if (row > 1 && arguments[row] == arguments[row - 2])
                throw InvalidInputException.Because($"{describeRow(row)} is the third at {arguments[row]}; a jump takes two rows");
        }
        (Arguments, _values) = ([.. arguments], [.. values]);
    }

    internal double[] Arguments { get; }

    /// <summary>The value for an argument. At a jump it is the later one.</summary>
    /// <param name="argument">A value of the first column's quantity.</param>
    public double At(double argument)
    {
        int next = CountUpTo(Arguments, argument);
        if (next == 0 || next == Arguments.Length)
            return double.IsNaN(argument) ? argument : _values[Math.Max(0, next - 1)];
        double share = (argument - Arguments[next - 1]) / (Arguments[next] - Arguments[next - 1]);
        return _values[next - 1] + share * (_values[next] - _values[next - 1]);
    }

    /// <summary>How many of some ascending numbers do not exceed a limit.</summary>
    internal static int CountUpTo(double[] ascending, double limit)
    {
        int low = 0, high = ascending.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = ascending[middle] <= limit ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    /// <summary>All values for some arguments.</summary>
    internal Interval Range(Interval arguments)
    {
        Interval range = Interval.Between(At(arguments.Low), At(arguments.High));
        for (int row = CountUpTo(Arguments, arguments.Low); row < Arguments.Length && Arguments[row] <= arguments.High; row++)
            range = range.Union(new Interval(_values[row], _values[row]));
        return range;
    }
}
