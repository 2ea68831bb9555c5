using FastGfdm.Compute;

namespace FastGfdm.Solving;

/// <summary>Boundary values that the host gave as spans. Each entry's field reads a buffer here, so new values allocate nothing.</summary>
internal sealed class GivenBoundaryValues
{
    private readonly Dictionary<int, Buffer> _buffers = [];

    public void Clear() => _buffers.Clear();

    public void Set(Boundary[] entries, int entry, ReadOnlySpan<double> values, int points)
    {
        if (entry < 0 || entry >= entries.Length)
            throw InvalidInputException.Because($"there is no boundary at place {entry}; the problem has {entries.Length}, counted from 0");
        if (values.Length != 1 && entries[entry].Kind == BoundaryKind.Flow)
            throw InvalidInputException.Because($"{entries[entry].Describe(entry)} is a total flow; give it one value");
        if (values.Length != 1)
            PointCloud.RequireLength(entries[entry].Describe(entry), values.Length, points);
        if (!_buffers.TryGetValue(entry, out Buffer? buffer))
        {
            _buffers[entry] = buffer = new Buffer(entries[entry].Describe(entry));
            entries[entry] = entries[entry] with { Value = buffer.At };
        }
        values.CopyTo(Buffers.Reserve(ref buffer.Values, buffer.Count = values.Length));
    }

    public void CheckCount(int points)
    {
        foreach ((_, Buffer buffer) in _buffers)
        {
            if (buffer.Count != 1)
                PointCloud.RequireLength(buffer.Label, buffer.Count, points);
        }
    }

    private sealed class Buffer(string label)
    {
        public double[] Values = [];
        public int Count;

        public string Label => label;

        public double At(Site site) => Values[Count == 1 ? 0 : site.Index];
    }
}
