namespace FastGfdm.Fitting;

/// <summary>The memory that one stage of one tile works in. It passes from tile to tile, as fresh memory is slow.</summary>
internal sealed class TileScratch(Medium medium, int seed)
{
    public LatticeScan Lattice { get; } = new(medium, seed);

    public Bins<Foot> Feet { get; } = new();

    public Layout Layout { get; } = new(medium.Dimension);
}
