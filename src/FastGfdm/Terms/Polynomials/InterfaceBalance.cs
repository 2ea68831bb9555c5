using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Geometry;

namespace FastGfdm.Terms.Polynomials;

/// <summary>
/// Keeps interfaces conservative. A flat face misses a curved interface, so the two sides rightly see different fluxes through it. Round
/// a body the differences add up to zero, but for the scheme's error. That remainder is taken from the side that conducts more, by area.
/// So flows balance, and an error within a body of huge η, which is huge as a flux, cannot move that body's level.
/// Where the interface is flat, each pair settles its own difference, so that none is carried away from a singular corner.
/// </summary>
internal sealed class InterfaceBalance
{
    /// <summary>Normals that differ by less than this are those of one plane.</summary>
    private const double Parallel = 1e-6;

    private readonly Partition _partition;

    /// <summary>For each paired cell, the stiffer body of its pair, and its own share of that body's remainder.</summary>
    private readonly (int Body, double Share)[] _members;

    /// <summary>By body. Those that may reach other processes come first, in the same order in all.</summary>
    private readonly double[] _sums;
    private readonly int _sharedCount;

    /// <summary>The cells of flat pairs, by their place among the paired ones.</summary>
    private readonly List<(int Place, int Point, int Partner, bool IsStiffer)> _flat = [];

    /// <summary>By point, the inflow of each softer cell of a flat pair. Empty if no process has one.</summary>
    private readonly double[] _ofSofter;

    /// <summary>Collective.</summary>
    public InterfaceBalance(ControlVolumes cells, FaceGraph graph, SmoothParts parts, int[] paired)
    {
        _partition = cells.Partition;
        int[] labels = _partition.Any(paired.Length > 0) ? LabelBodies(cells.Cloud, graph, parts) : [];
        Dictionary<int, int> bodies = NumberSharedBodies(cells.Cloud, labels);
        _sharedCount = bodies.Count;

        bool[] isCurved = FindCurved(cells, graph, parts, paired);
        _members = new (int, double)[paired.Length];
        foreach ((int k, int point) in paired.Index())
        {
            int partner = parts.Partners[point];
            bool isStiffer = parts.IsStiffer(point, partner);
            int label = labels[isStiffer ? point : partner];
            bodies.TryAdd(label, bodies.Count);
            int position = cells.Faces.Start[point / SlicedRows.Height] + graph.SlotOf(point, partner) * SlicedRows.Height;
            double area = cells.Faces.Values[position + point % SlicedRows.Height] * (cells.Cloud[partner] - cells.Cloud[point]).Length;
            bool isFlat = !isCurved[point] && !isCurved[partner];
            _members[k] = (bodies[label], isStiffer && !isFlat ? area : 0);
            if (isFlat)
                _flat.Add((k, point, partner, isStiffer));
        }
        _ofSofter = _partition.Any(_flat.Count > 0) ? new double[cells.Cloud.PaddedCount] : [];

        _sums = new double[bodies.Count];
        AddUp([.. _members.Select(member => member.Share)]);
        foreach (ref (int Body, double Share) member in _members.AsSpan())
            member.Share = member.Share > 0 ? member.Share / _sums[member.Body] : 0;
    }

    /// <summary>Takes an inflow for each paired cell, and removes each body's sum. Collective.</summary>
    public void RemoveRemainders(Span<double> inflow)
    {
        if (_ofSofter.Length > 0)
            SettleFlatPairs(inflow);
        AddUp(inflow);
        for (int k = 0; k < _members.Length; k++)
            inflow[k] -= _members[k].Share * _sums[_members[k].Body];
    }

    /// <summary>The paired cells that have a neighbour whose pair points another way.</summary>
    private static bool[] FindCurved(ControlVolumes cells, FaceGraph graph, SmoothParts parts, int[] paired)
    {
        if (!cells.Partition.Any(paired.Length > 0))
            return [];
        var normals = new Point[cells.Cloud.PaddedCount];
        foreach (int point in paired)
            normals[point] = (cells.Cloud[parts.Partners[point]] - cells.Cloud[point]).Normalized();
        cells.Partition.Exchange(normals);

        bool[] isCurved = new bool[normals.Length];
        foreach (int point in paired)
        {
            foreach (int position in graph.Rows.Row(point))
            {
                Point other = normals[graph.Rows.Columns[position]];
                isCurved[point] |= parts.IsSmooth[position] && Point.Cross(normals[point], other).Length > Parallel;
            }
        }
        cells.Partition.Exchange(isCurved);
        return isCurved;
    }

    private void SettleFlatPairs(Span<double> inflow)
    {
        foreach ((int place, int point, _, bool isStiffer) in _flat)
            _ofSofter[point] = isStiffer ? 0 : inflow[place];
        _partition.Exchange(_ofSofter);
        foreach ((int place, _, int partner, bool isStiffer) in _flat)
            inflow[place] = isStiffer ? -_ofSofter[partner] : inflow[place];
    }

    private void AddUp(ReadOnlySpan<double> values)
    {
        _sums.AsSpan().Clear();
        for (int k = 0; k < _members.Length; k++)
            _sums[_members[k].Body] += values[k];
        if (_sharedCount > 0)
            _partition.Sum(_sums.AsSpan(0, _sharedCount));
    }

    /// <summary>For each point, the least number among those that it reaches through smooth faces.</summary>
    private int[] LabelBodies(SortedCloud cloud, FaceGraph graph, SmoothParts parts)
    {
        var sets = new DisjointSets(cloud.Count);
        for (int i = 0; i < cloud.Count; i++)
        {
            if (!_partition.Owns(cloud, i))
                continue;
            foreach (int position in graph.Rows.Row(i))
            {
                int j = graph.Rows.Columns[position];
                if (parts.IsSmooth[position] && (j < i || !_partition.Owns(cloud, j)))
                    sets.Unite(i, j);
            }
        }

        int[] labels = [.. graph.Numbers], least = [.. graph.Numbers];
        for (bool hasFallen = true; _partition.Any(hasFallen); _partition.Exchange(labels))
        {
            hasFallen = false;
            for (int i = 0; i < cloud.Count; i++)
                least[sets.Root(i)] = Math.Min(least[sets.Root(i)], labels[i]);
            for (int i = 0; i < cloud.Count; i++)
            {
                hasFallen |= least[sets.Root(i)] < labels[i] && _partition.Owns(cloud, i);
                labels[i] = least[sets.Root(i)];
            }
        }
        return labels;
    }

    /// <summary>Numbers the labels that any process has at a ghost.</summary>
    private Dictionary<int, int> NumberSharedBodies(SortedCloud cloud, int[] labels)
    {
        SortedSet<int> left = [.. labels.Take(cloud.Count).Where((_, i) => !_partition.Owns(cloud, i))];
        Dictionary<int, int> bodies = [];
        while ((int)_partition.Max(left.Count > 0 ? left.Max : -1) is >= 0 and int label)
        {
            bodies[label] = bodies.Count;
            left.Remove(label);
        }
        return bodies;
    }
}
