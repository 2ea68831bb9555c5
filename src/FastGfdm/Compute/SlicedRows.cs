namespace FastGfdm.Compute;

/// <summary>
/// Sparse rows stored eight at a time (SELL-8), so that one vector load reads the k-th entry of eight rows. Entry <c>k</c> of row
/// <c>i</c> is at <c>Start[i / 8] + 8k + i % 8</c>, for <c>k &lt; Width[i / 8]</c>. A short row ends in padding: its own index, with
/// the value zero. Rows past <see cref="Count"/> in the last slice are all padding, so vectors are <see cref="Padded"/> long.
/// Slices lie in <see cref="Columns"/> in no fixed order.
/// </summary>
internal sealed class SlicedRows(bool hasValues)
{
    /// <summary>Rows in a slice.</summary>
    public const int Height = 8;

    private readonly Lock _claimLock = new();
    private int[] _start = [], _width = [], _columns = [];
    private double[] _values = [];
    private int _used, _copying;
    private bool _borrowed;

    public int Count { get; private set; }

    public int SliceCount => Padded(Count) / Height;

    public int[] Start => _start;

    public int[] Width => _width;

    public int[] Columns => _columns;

    public double[] Values => _values;

    /// <summary>The entries in use, with padding and with slices that were since replaced.</summary>
    public int Used => _used;

    public static int Padded(int count) => (count + Height - 1) & -Height;

    /// <summary>The positions in <see cref="Columns"/> and <see cref="Values"/> of one row's entries, without its padding.</summary>
    public RowEntries Row(int row)
    {
        int first = _start[row / Height] + row % Height;
        return new RowEntries(_columns, row, first, first + _width[row / Height] * Height);
    }

    /// <summary>Empties every row. Guess the entries generously: a page that is never written is never resident.</summary>
    public void Reset(int count, long expectedEntries)
    {
        Resize(count);
        _start.AsSpan(0, SliceCount).Clear();
        _width.AsSpan(0, SliceCount).Clear();
        if (_borrowed)
            (_columns, _borrowed) = ([], false);
        _used = 0;
        Buffers.Reserve(ref _columns, (int)Math.Min(expectedEntries, Array.MaxLength));
        if (hasValues)
            Buffers.Reserve(ref _values, _columns.Length);
    }

    /// <summary>
    /// Takes the columns of <paramref name="pattern"/> without a copy, and leaves the values to the caller. Slices written later go
    /// to the pattern's spare room, so this instance holds only until the pattern is next written.
    /// </summary>
    public void Overlay(SlicedRows pattern)
    {
        Resize(pattern.Count);
        pattern._start.AsSpan(0, SliceCount).CopyTo(_start);
        pattern._width.AsSpan(0, SliceCount).CopyTo(_width);
        (_columns, _used, _borrowed) = (pattern._columns, pattern._used, true);
        Buffers.Reserve(ref _values, _columns.Length);
    }

    /// <summary>The same rows without values, in memory of their own.</summary>
    public SlicedRows CopyOfColumns() => new(hasValues: false)
    {
        Count = Count,
        _start = _start[..SliceCount],
        _width = _width[..SliceCount],
        _columns = _columns[.._used],
        _used = _used,
    };

    /// <summary>Puts the slices of a batch in place of the present ones, and empties it. Threads may call this together.</summary>
    public void Write(SliceBatch batch)
    {
        int offset;
        lock (_claimLock)
        {
            if ((long)_used + batch.Length > _columns.Length)
                Grow((long)_used + batch.Length);
            offset = _used;
            _used += batch.Length;
            Interlocked.Increment(ref _copying);
        }

        batch.Columns.CopyTo(_columns.AsSpan(offset));
        if (hasValues)
            batch.Values.CopyTo(_values.AsSpan(offset));
        Interlocked.Decrement(ref _copying);

        foreach ((int slice, int width) in batch.Slices)
        {
            (_start[slice], _width[slice]) = (offset, width);
            offset += width * Height;
        }
        batch.Clear();
    }

    private void Resize(int count)
    {
        Count = count;
        Buffers.Reserve(ref _start, SliceCount);
        Buffers.Reserve(ref _width, SliceCount);
    }

    private void Grow(long needed)
    {
        if (needed > Array.MaxLength)
            throw InvalidInputException.Because(
                $"{Count} points have more than {Array.MaxLength} neighbours in all; use fewer points or a smaller h");
        SpinWait.SpinUntil(() => Volatile.Read(ref _copying) == 0);
        int capacity = (int)Math.Min(2 * needed, Array.MaxLength);
        (_columns, _borrowed) = (Enlarged(_columns, capacity), false);
        if (hasValues && _values.Length < capacity)
            _values = Enlarged(_values, capacity);
    }

    private T[] Enlarged<T>(T[] array, int capacity)
        where T : unmanaged
    {
        T[] larger = Buffers.Allocate<T>(capacity);
        array.AsSpan(0, _used).CopyTo(larger);
        return larger;
    }

    /// <summary>Serves <c>foreach</c> over the positions of a row.</summary>
    internal struct RowEntries(int[] columns, int row, int first, int end)
    {
        public int Current { get; private set; } = first - Height;

        public readonly RowEntries GetEnumerator() => this;

        public bool MoveNext() => (Current += Height) < end && columns[Current] != row;
    }
}
