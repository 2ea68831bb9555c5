using System.Runtime.InteropServices;
using static System.FormattableString;

namespace FastGfdm.CApi;

/// <summary>Checks what the host passes, as far as that can be done. Each check takes the argument's name for its message.</summary>
internal static unsafe class Arguments
{
    public static Span<T> Array<T>(T* first, int count, string name)
        where T : unmanaged
    {
        if (count < 0)
            throw new InvalidInputException(Invariant($"the length of {name} is {count}; it must not be negative"));
        return first is not null || count == 0 ? new Span<T>(first, count) : throw IsNull(name);
    }

    /// <summary>An array that must have a known length.</summary>
    public static Span<T> Array<T>(T* first, int count, string name, int expected)
        where T : unmanaged => count == expected
            ? Array(first, count, name)
            : throw new InvalidInputException(Invariant($"the length of {name} is {count}; it must be {expected}"));

    public static Span<double> Optional(double* first, int count, string name) => first is null ? default : Array(first, count, name);

    public static ref T Output<T>(T* target, string name)
        where T : unmanaged => ref Array(target, 1, name)[0];

    public static string Text(byte* text, string name) => OptionalText(text) ?? throw IsNull(name);

    public static string? OptionalText(byte* text) => Marshal.PtrToStringUTF8((nint)text);

    public static Point[] Points(int count, double* x, double* y, double* z)
    {
        ReadOnlySpan<double> xs = Array(x, count, "x"), ys = Array(y, count, "y");
        var points = new Point[count];
        for (int i = 0; i < count; i++)
            points[i] = new Point(xs[i], ys[i], z is null ? 0 : z[i]);
        return points;
    }

    /// <summary>Positions of three coordinates each.</summary>
    public static Point[] Positions(int count, double* coordinates, string name)
    {
        ReadOnlySpan<double> all = Array(coordinates, count < 0 ? count : int.CreateSaturating(3L * count), name);
        var points = new Point[count];
        for (int i = 0; i < count; i++)
            points[i] = new Point(all[3 * i], all[3 * i + 1], all[3 * i + 2]);
        return points;
    }

    public static T Choice<T>(T value, string name)
        where T : struct, Enum => Enum.IsDefined(value)
            ? value
            : throw new InvalidInputException(Invariant($"{name} is {value:D}; it must be one of its constants in fastgfdm.h"));

    /// <summary>Copies numbers that count from 0, so that they count from the host's base.</summary>
    public static void Rebase(ReadOnlySpan<int> numbers, int first, Span<int> target)
    {
        Base(first);
        for (int i = 0; i < numbers.Length; i++)
            target[i] = numbers[i] + first;
    }

    public static int Base(int first) =>
        first is 0 or 1 ? first : throw new InvalidInputException(Invariant($"base is {first}; it must be 0 or 1"));

    /// <summary>The entry of a name, or a refusal that lists the names.</summary>
    public static T Named<T>(IReadOnlyDictionary<string, T> entries, string name, string refusal) => entries.TryGetValue(name, out T? entry)
        ? entry
        : throw new InvalidInputException(
            $"{refusal} \"{name}\"; there are {(entries.Count > 0 ? string.Join(", ", entries.Keys) : "none")}");

    public static InvalidInputException IsNull(string name) => new($"{name} is NULL");
}
