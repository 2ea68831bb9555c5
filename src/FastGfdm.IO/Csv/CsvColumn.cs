using System.Runtime.InteropServices;

namespace FastGfdm.IO.Csv;

/// <summary>One column of a table. It notes its faults and raises them only when asked, since an unused column may hold anything.</summary>
/// <param name="name">The name that formulas use.</param>
/// <param name="describe">The file and the line of a row.</param>
internal sealed class CsvColumn(string name, Func<int, string> describe)
{
    private readonly List<double> _values = [];

    public string Name => name;

    /// <summary>The numbers, with NaN for an empty field.</summary>
    public ReadOnlySpan<double> Values => CollectionsMarshal.AsSpan(_values);

    // The first field of each kind, described for a message: points.csv line 7: k is '1,250'
    public string? FirstText { get; private set; }

    public string? FirstPoint { get; private set; }

    public string? FirstComma { get; private set; }

    public string? FirstDoubtfulComma { get; private set; }

    public void Add(ReadOnlySpan<char> field)
    {
        if (FirstText is not null)
            return;
        if (!CsvNumber.TryParse(field, out double value, out DecimalMark mark))
        {
            value = double.NaN;
            if (!CsvNumber.Bare(field).IsEmpty)
                FirstText = Note(field);
        }
        else if (mark == DecimalMark.Point)
        {
            FirstPoint ??= Note(field);
        }
        else if (mark == DecimalMark.Comma)
        {
            FirstComma ??= Note(field);
        }
        else if (mark == DecimalMark.DoubtfulComma)
        {
            FirstDoubtfulComma ??= Note(field);
        }
        _values.Add(value);
    }

    /// <summary>The value at a site. A field may be empty where nothing reads it, as boundary values are at interior points.</summary>
    public double Read(Site site) =>
        (uint)site.Index < (uint)_values.Count && double.IsFinite(_values[site.Index]) ? _values[site.Index] : throw NoValueAt(site.Index);

    /// <summary>The numbers of a column that needs one in every row.</summary>
    public ReadOnlySpan<double> CompleteValues()
    {
        int row = _values.FindIndex(value => !double.IsFinite(value));
        return row < 0 ? Values : throw NoValueAt(row);
    }

    private InvalidInputException NoValueAt(int row) => new(row < 0 || row >= _values.Count
        ? $"The column {name} has values only at the points of its own file."
        : $"{describe(row)}: {name} is {(double.IsNaN(_values[row]) ? "empty or NaN" : "infinite")}; it must be a finite number.");

    private string Note(ReadOnlySpan<char> field) =>
        $"{describe(_values.Count)}: {name} is {Spelling.Quote(CsvNumber.Bare(field).ToString())}";
}
