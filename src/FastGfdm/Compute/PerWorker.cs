namespace FastGfdm.Compute;

/// <summary>One piece of scratch for each thread of a <see cref="Workers"/>, made when that thread first asks.</summary>
internal sealed class PerWorker<T>(Workers workers, Func<T> create)
    where T : class
{
    private readonly T?[] _items = new T?[workers.Count];

    public T this[Chunk chunk] => _items[chunk.Worker] ??= create();
}
