using System.Runtime.InteropServices;

namespace FastGfdm.IO.Csv;

/// <summary>One column of a table. It notes its faults and raises them only when asked, since an unused column may hold anything.</summary>
/// <param name="path">The file.</param>
/// <param name="name">The name that formulas use.</param>
/// <param name="place">The count of columns before it.</param>
/// <param name="lines">The line of each row that the table holds.</param>
internal sealed class CsvColumn(string path, string name, int place, List<int> lines)
{
    private readonly List<double> _values = [];
    private (int Line, double Value)? _firstGap;
    private double _least = double.PositiveInfinity, _greatest = double.NegativeInfinity;

    public string Name => name;

    /// <summary>The numbers of the rows that are held, with NaN for an empty field.</summary>
    public ReadOnlySpan<double> Values => CollectionsMarshal.AsSpan(_values);

    /// <summary>From the least number in the file to the greatest.</summary>
    public double Spread => _greatest - _least;

    // The first field of each kind in the file, described for a message: points.csv line 7: k is '1,250'
    public string? FirstText { get; private set; }

    public string? FirstPoint { get; private set; }

    public string? FirstComma { get; private set; }

    public string? FirstDoubtfulComma { get; private set; }

    /// <summary>The number in a row, or NaN if there is none.</summary>
    public double Parse(CsvRow row) => CsvNumber.TryParse(row[place], out double value, out _) ? value : double.NaN;

    /// <summary>Parses, and notes what the field tells about the column.</summary>
    public double Inspect(CsvRow row)
    {
        if (FirstText is not null)
            return double.NaN;
        if (!CsvNumber.TryParse(row[place], out double value, out DecimalMark mark))
        {
            value = double.NaN;
            if (!CsvNumber.Bare(row[place]).IsEmpty)
                FirstText = Note(row);
        }
        else if (mark == DecimalMark.Point)
        {
            FirstPoint ??= Note(row);
        }
        else if (mark == DecimalMark.Comma)
        {
            FirstComma ??= Note(row);
        }
        else if (mark == DecimalMark.DoubtfulComma)
        {
            FirstDoubtfulComma ??= Note(row);
        }
        if (!double.IsFinite(value))
            _firstGap ??= (row.Line, value);
        (_least, _greatest) = (Math.Min(_least, value), Math.Max(_greatest, value));
        return value;
    }

    public void Add(double value) => _values.Add(value);

    public void Clear() => _values.Clear();

    /// <summary>The value at a site. A field may be empty where nothing reads it, as boundary values are at interior points.</summary>
    public double Read(Site site)
    {
        if ((uint)site.Index >= (uint)_values.Count)
            throw new InvalidInputException($"The column {name} has values only at the points of its own file.");
        double value = _values[site.Index];
        return double.IsFinite(value) ? value : throw NotFinite(lines[site.Index], value);
    }

    /// <summary>This column, if it has a number in every row of the file.</summary>
    public CsvColumn Complete() => _firstGap is (int line, double value) ? throw NotFinite(line, value) : this;

    private InvalidInputException NotFinite(int line, double value) =>
        new($"{path} line {line}: {name} is {(double.IsNaN(value) ? "empty or NaN" : "infinite")}; it must be a finite number.");

    private string Note(CsvRow row) => $"{path} line {row.Line}: {name} is {Spelling.Quote(CsvNumber.Bare(row[place]).ToString())}";
}
