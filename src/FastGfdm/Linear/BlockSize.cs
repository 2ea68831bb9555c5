using System.Numerics;

namespace FastGfdm.Linear;

/// <summary>How many rows a thread takes at a time.</summary>
internal static class BlockSize
{
    /// <summary>
    /// A power of two that depends on the rows alone, so that results do not depend on the threads. Long blocks stream from memory
    /// faster, and many blocks share out more evenly.
    /// </summary>
    public static int For(int rows) => Math.Clamp(1 << BitOperations.Log2((uint)(rows / 64)), 2048, 16384);
}
