namespace FastGfdm.Compute;

/// <summary>Large arrays that are cheap to make. They come uninitialized, and a page costs memory only once it is written.</summary>
internal static class Buffers
{
    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length);
        HugePages.AskFor(array);
        return array;
    }

    /// <summary>Makes an array at least this long. Its contents are lost if it has to grow.</summary>
    public static T[] Reserve<T>(ref T[] array, int length)
        where T : unmanaged
    {
        // An array that grows once will do so again: leave room.
        if (array.Length < length)
            array = Allocate<T>(array.Length == 0 ? length : (int)Math.Min(Array.MaxLength, length + length / 8L));
        return array;
    }

    /// <summary>Copies on all threads, which share the cost of touching the target's pages.</summary>
    public static void Copy<T>(ReadOnlySpan<T> source, T[] target, Workers workers) =>
        workers.For(source.Length, 1 << 16, new Copying<T>(source, target), static (s, chunk) =>
            s.Source[chunk.Start..chunk.End].CopyTo(s.Target.AsSpan(chunk.Start)));

    private readonly ref struct Copying<T>(ReadOnlySpan<T> source, T[] target)
    {
        public readonly ReadOnlySpan<T> Source = source;
        public readonly T[] Target = target;
    }
}
