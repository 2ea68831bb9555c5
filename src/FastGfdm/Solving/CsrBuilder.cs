using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Linear;

namespace FastGfdm.Solving;

/// <summary>Collects rows whose columns are points in sorted order, and gives a matrix in the host's order.</summary>
internal sealed class CsrBuilder(SortedCloud cloud, int rows, int parts = 1)
{
    private readonly List<(int Column, double Value)>[] _parts = [.. Enumerable.Range(0, parts).Select(_ => new List<(int, double)>())];
    private readonly (int Part, int Start, int Length)[] _rows = new (int, int, int)[rows];

    /// <summary>Adds an entry. A row's entries come one after another in one part; threads may fill different parts together.</summary>
    public void Add(int row, int point, double value, int part = 0)
    {
        _rows[row] = (part, _rows[row].Length == 0 ? _parts[part].Count : _rows[row].Start, _rows[row].Length + 1);
        _parts[part].Add((cloud.HostIndex[point], value));
    }

    public CsrMatrix Build()
    {
        int[] starts = new int[_rows.Length + 1];
        for (int row = 0; row < _rows.Length; row++)
            starts[row + 1] = checked(starts[row] + _rows[row].Length);

        int[] columns = new int[starts[^1]];
        double[] values = new double[starts[^1]];
        for (int row = 0; row < _rows.Length; row++)
        {
            (int part, int start, int length) = _rows[row];
            int at = starts[row];
            foreach ((int column, double value) in CollectionsMarshal.AsSpan(_parts[part]).Slice(start, length))
                (columns[at], values[at++]) = (column, value);
            columns.AsSpan(starts[row], length).Sort(values.AsSpan(starts[row], length));
        }
        return new CsrMatrix(_rows.Length, cloud.Count, starts, columns, values);
    }
}
