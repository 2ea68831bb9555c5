namespace FastGfdm.Clouds;

/// <summary>
/// The SplitMix64 random numbers. Unlike <see cref="Random"/>, they cost nothing to seed and are the same in every runtime.
/// </summary>
internal struct SplitMix
{
    private ulong _state;

    public SplitMix(params ReadOnlySpan<int> seeds)
    {
        foreach (int seed in seeds)
            _state = Next() ^ (uint)seed;
    }

    public int Next(int limit) => (int)((Next() >> 32) * (uint)limit >> 32);

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (Next() >> 11) * (1.0 / (1L << 53));

    private ulong Next()
    {
        ulong bits = _state += 0x9E3779B97F4A7C15;
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        return bits ^ bits >> 31;
    }
}
