using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace FastGfdm.Compute;

/// <summary>The items <c>Start ≤ i &lt; End</c> of a loop: its chunk number <c>Index</c>, run by thread number <c>Worker</c>.</summary>
internal readonly record struct Chunk(int Start, int End, int Index, int Worker)
{
    public int Length => End - Start;
}

/// <summary>
/// Parallel loops that allocate nothing and give the same bits on any number of threads, because a loop is cut into chunks by its
/// grain alone. The caller works too, and borrows the other threads from the thread pool, so a busy pool slows a loop but never
/// blocks it. Each thread starts on the same share of every loop, whose data is then still in its cache, and helps the others when it
/// is done. One loop runs at a time: a body must not start another on the same instance.
/// </summary>
internal sealed unsafe class Workers
{
    /// <summary>How long a borrowed thread waits for the next loop. Multigrid starts hundreds of short ones in a row.</summary>
    private static readonly long LingerTicks = Stopwatch.Frequency / 2000;

    private readonly Assistant[] _assistants;
    private readonly Share[] _shares;
    private readonly Lock _failureLock = new();
    private double[] _partials = [];

    // The open loop. Its job lives on the caller's stack, which stays put until every assistant has left.
    private delegate*<void*, Chunk, void> _run;
    private void* _job;
    private int _items, _grain, _sharers, _inside;
    private volatile int _failedChunk;
    private volatile bool _open;
    private ExceptionDispatchInfo? _failure;

    /// <summary>Uses this many threads, the caller's included, or all processors for 0.</summary>
    public Workers(int threads = 0)
    {
        Count = threads > 0 ? threads : Environment.ProcessorCount;
        _shares = new Share[Count];
        _assistants = [.. Enumerable.Range(1, Count - 1).Select(worker => new Assistant(this, worker))];
    }

    public int Count { get; }

    /// <summary>Doubles in a vector for the kernels that run here. Tests and benchmarks narrow it.</summary>
    public int SimdWidth { get; init; } = Simd.Width;

    /// <summary>Checked before each chunk.</summary>
    public CancellationToken Cancellation { get; set; }

    public static int ChunkCount(int items, int grain) => (int)(((long)items + grain - 1) / grain);

    public void For(int items, int grain, Action<Chunk> body) => For(items, grain, body, static (run, chunk) => run(chunk));

    /// <summary>Runs a body on each chunk. If several throw, the caller gets the exception of the first chunk.</summary>
    public void For<TState>(int items, int grain, TState state, Action<TState, Chunk> body)
        where TState : allows ref struct
    {
        int chunks = ChunkCount(items, grain);
        if (chunks <= 1 || Count == 1)
        {
            for (int index = 0; index < chunks; index++)
            {
                Cancellation.ThrowIfCancellationRequested();
                body(state, Cut(index, items, grain, 0));
            }
            return;
        }

        var job = new Job<TState> { State = state, Body = body };
#pragma warning disable CS8500 // The job is a local, so it never moves and the collector sees its references.
        _job = &job;
        _run = &RunJob<TState>;
        static void RunJob<T>(void* job, Chunk chunk)
            where T : allows ref struct => ((Job<T>*)job)->Body(((Job<T>*)job)->State, chunk);
#pragma warning restore CS8500
        (_items, _grain, _failedChunk) = (items, grain, chunks);
        RunTogether(chunks);
    }

    /// <summary>Adds up what a body returns, in the order of the chunks.</summary>
    public double Sum<TState>(int items, int grain, TState state, Func<TState, Chunk, double> body)
    {
        double sum = 0;
        foreach (double partial in Map(items, grain, state, body))
            sum += partial;
        return sum;
    }

    /// <summary>The largest value that a body returns, or NaN if any is.</summary>
    public double Max<TState>(int items, int grain, TState state, Func<TState, Chunk, double> body)
    {
        double max = double.NegativeInfinity;
        foreach (double partial in Map(items, grain, state, body))
            max = Math.Max(max, partial);
        return max;
    }

    private static Chunk Cut(int index, int items, int grain, int worker) =>
        new(index * grain, (int)Math.Min(items, (index + 1L) * grain), index, worker);

    private ReadOnlySpan<double> Map<TState>(int items, int grain, TState state, Func<TState, Chunk, double> body)
    {
        int chunks = ChunkCount(items, grain);
        double[] partials = Buffers.Reserve(ref _partials, chunks);
        For(items, grain, (state, body, partials), static (s, chunk) => s.partials[chunk.Index] = s.body(s.state, chunk));
        return partials.AsSpan(0, chunks);
    }

    private void RunTogether(int chunks)
    {
        _sharers = Math.Min(Count, chunks);
        for (long k = 0; k < _sharers; k++)
            _shares[k] = new Share { Next = (int)(k * chunks / _sharers), End = (int)((k + 1) * chunks / _sharers) };
        _open = true;
        foreach (Assistant assistant in _assistants.AsSpan(0, _sharers - 1))
            assistant.Wake();
        Work(0);
        Interlocked.MemoryBarrier();
        var spinner = default(SpinWait);
        while (Volatile.Read(ref _inside) > 0)
            spinner.SpinOnce(sleep1Threshold: 20_000);

        ExceptionDispatchInfo? failure = _failure;
        _failure = null;
        failure?.Throw();
    }

    /// <summary>Takes chunks until none is left to take, and closes the loop. After a failure, only earlier chunks still run.</summary>
    private void Work(int worker)
    {
        for (int k = 0; k < _sharers; k++)
        {
            ref Share share = ref _shares[(worker + k) % _sharers];
            while (Interlocked.Increment(ref share.Next) - 1 is int index && index < Math.Min(share.End, _failedChunk))
                Run(Cut(index, _items, _grain, worker));
        }
        _open = false;
    }

    private void Run(Chunk chunk)
    {
        try
        {
            Cancellation.ThrowIfCancellationRequested();
            _run(_job, chunk);
        }
        catch (Exception exception)
        {
            lock (_failureLock)
            {
                if (chunk.Index < _failedChunk)
                    (_failure, _failedChunk) = (ExceptionDispatchInfo.Capture(exception), chunk.Index);
            }
        }
    }

    private bool TryAssist(int worker)
    {
        if (!_open)
            return false;
        Interlocked.Increment(ref _inside);
        if (_open)
            Work(worker);
        Interlocked.Decrement(ref _inside);
        return true;
    }

    /// <summary>The chunks that are left of one thread's share. It is long enough that no two have a cache line in common.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 128)]
    private struct Share
    {
        public int Next, End;
    }

    private ref struct Job<TState>
        where TState : allows ref struct
    {
        public TState State;
        public Action<TState, Chunk> Body;
    }

    private sealed class Assistant(Workers team, int worker) : IThreadPoolWorkItem
    {
        private int _awake;

        public void Wake()
        {
            if (Volatile.Read(ref _awake) == 0 && Interlocked.Exchange(ref _awake, 1) == 0)
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        public void Execute()
        {
            var spinner = default(SpinWait);
            for (long idleSince = Stopwatch.GetTimestamp(); Stopwatch.GetTimestamp() - idleSince < LingerTicks;)
            {
                if (team.TryAssist(worker))
                    (idleSince, spinner) = (Stopwatch.GetTimestamp(), default);
                else
                    spinner.SpinOnce(sleep1Threshold: -1);
            }
            Interlocked.Exchange(ref _awake, 0);

            // A loop that opened just now took this thread to be awake.
            if (team._open)
                Wake();
        }
    }
}
