using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>
/// Which volumes share a face, for the ghosts too. An own row lists its neighbours as <see cref="ControlVolumes.Faces"/> does. A ghost's
/// row lists those that this process knows. All volumes must be built. The constructor and the exchange are collective.
/// </summary>
internal sealed class FaceGraph
{
    private const int Height = SlicedRows.Height;
    private const int Nobody = -1;

    private readonly SortedCloud _cloud;
    private readonly Partition _partition;

    /// <summary>A point may have several faces to ghosts, but an exchange carries one value. So there is a round for each.</summary>
    private readonly List<(List<(int Row, int Slot)> Sent, List<(int Row, int Slot)> Received)> _rounds = [];
    private readonly double[] _carried = [];

    public FaceGraph(ControlVolumes cells)
    {
        (_cloud, _partition, Rows) = (cells.Cloud, cells.Partition, cells.Faces);
        Numbers = new int[_cloud.PaddedCount];
        for (int i = 0; i < _cloud.Count; i++)
            Numbers[i] = _partition.FirstNumber + _cloud.HostIndex[i];
        if (!_partition.Any(_partition.OwnedCount < _cloud.Count))
            return;

        _partition.Exchange(Numbers);
        _carried = new double[_cloud.PaddedCount];
        Dictionary<int, int> points = Enumerable.Range(0, _cloud.Count).ToDictionary(i => Numbers[i]);
        Rows = WithGhostRows(cells.Faces, points);
        PlanRounds(points);
    }

    public SlicedRows Rows { get; }

    /// <summary>The number by which all processes know each point.</summary>
    public int[] Numbers { get; }

    /// <summary>The place of a neighbour among the entries of a row, or −1.</summary>
    public int SlotOf(int row, int neighbour)
    {
        ReadOnlySpan<int> columns = Rows.Columns.AsSpan(Rows.Start[row / Height], Rows.Width[row / Height] * Height);
        for (int k = row % Height; k < columns.Length; k += Height)
        {
            if (columns[k] == neighbour)
                return k / Height;
        }
        return -1;
    }

    /// <summary>Gives each ghost's faces to own points the values that its owner has.</summary>
    /// <param name="values">A value for each face of each row.</param>
    /// <param name="place">Where that of a row and a slot is.</param>
    public void Exchange(double[] values, Func<int, int, int> place)
    {
        foreach ((List<(int Row, int Slot)> sent, List<(int Row, int Slot)> received) in _rounds)
        {
            foreach ((int row, int slot) in sent)
                _carried[row] = values[place(row, slot)];
            _partition.Exchange(_carried);
            foreach ((int row, int slot) in received)
                values[place(row, slot)] = _carried[row];
        }
    }

    private bool Owns(int point) => _partition.Owns(_cloud, point);

    private SlicedRows WithGhostRows(SlicedRows faces, Dictionary<int, int> points)
    {
        Dictionary<int, List<int>> ghostRows = [];
        int[] told = new int[_cloud.PaddedCount];
        int widest = (int)_partition.Max(faces.Width.Take(_cloud.SliceCount).Max());
        for (int slot = 0; slot < widest; slot++)
        {
            for (int i = 0; i < _cloud.Count; i++)
            {
                int neighbour = slot < faces.Width[i / Height] ? faces.Columns[faces.Start[i / Height] + slot * Height + i % Height] : i;
                told[i] = neighbour == i ? Nobody : Numbers[neighbour];
            }
            _partition.Exchange(told);
            for (int i = 0; i < _cloud.Count; i++)
            {
                if (!Owns(i) && points.TryGetValue(told[i], out int neighbour))
                    (ghostRows[i] = ghostRows.GetValueOrDefault(i) ?? []).Add(neighbour);
            }
        }

        var all = new SlicedRows(hasValues: false);
        all.Reset(_cloud.Count, 2L * faces.Used);
        (var rows, var batch) = (new SliceRows(), new SliceBatch());
        for (int i = 0; i < _cloud.PaddedCount; i++)
        {
            foreach (int position in faces.Row(i))
                rows.Append(i % Height, faces.Columns[position], 0);
            foreach (int neighbour in ghostRows.GetValueOrDefault(i) ?? [])
                rows.Append(i % Height, neighbour, 0);
            if (i % Height < Height - 1)
                continue;
            rows.MoveTo(batch, i / Height);
            all.Write(batch);
        }
        return all;
    }

    private void PlanRounds(Dictionary<int, int> points)
    {
        List<(int Round, int Row, int Slot, int Ghost)> border = [];
        for (int i = 0; i < _cloud.Count; i++)
        {
            int round = 0, slot = 0;
            foreach (int position in Rows.Row(i))
            {
                if (Owns(i) && !Owns(Rows.Columns[position]))
                    border.Add((round++, i, slot, Rows.Columns[position]));
                slot++;
            }
        }

        int[] addressee = new int[_cloud.PaddedCount];
        for (int round = 0; _partition.Any(border.Exists(face => face.Round == round)); round++)
        {
            _rounds.Add(([], []));
            Array.Fill(addressee, Nobody);
            foreach ((_, int row, int slot, int ghost) in border.Where(face => face.Round == round))
            {
                addressee[row] = Numbers[ghost];
                _rounds[round].Sent.Add((row, slot));
            }
            _partition.Exchange(addressee);
            for (int i = 0; i < _cloud.Count; i++)
            {
                if (!Owns(i) && points.TryGetValue(addressee[i], out int point) && Owns(point))
                    _rounds[round].Received.Add((i, SlotOf(i, point)));
            }
        }
    }
}
