using FastGfdm.Geometry;

namespace FastGfdm.Clouds;

/// <summary>The kinds of point, in the order in which they are made. All of one kind that matter to a tile precede the next.</summary>
internal enum Layer { Curves, Surface, Lattice, Interior }

/// <summary>A square or a cube in a <see cref="TileTree"/>. A leaf holds points, and is filled by one thread.</summary>
internal sealed class Tile(int level, Index3 index, Bounds box)
{
    public const int LayerCount = (int)Layer.Interior + 1;

    /// <summary>The most that a tile's points stand out of it, and the largest h in it, as fractions of its width.</summary>
    /// <remarks>With both, a tile still cannot see the points of the next tile but one, which is filled at the same time.</remarks>
    public const double MaxOverhang = 0.05, MaxH = 1.7;

    public int Level => level;

    public Index3 Index => index;

    public Bounds Box => box;

    public double Width => box.Max.X - box.Min.X;

    /// <summary>The smallest h that was sampled here.</summary>
    public double SmallestH { get; set; }

    /// <summary>A larger h counts as this one.</summary>
    public double LargestH { get; set; }

    /// <summary>Whether the boundary comes within <see cref="Reach"/>.</summary>
    public bool HasWalls { get; set; }

    /// <summary>Null for a leaf, and empty for a tile outside the domain.</summary>
    public Tile?[]? Children { get; set; }

    /// <summary>The leaves whose points may come within <see cref="Reach"/>, with this one among them.</summary>
    public List<Tile>? Neighbours { get; set; }

    public PointList?[] Layers { get; } = new PointList?[LayerCount];

    /// <summary>A hole at the tile's border may have to be filled from just beyond it.</summary>
    public double Overhang => Math.Min((Packing.MaxHole - Packing.Plane.Gap) * LargestH, MaxOverhang * Width);

    /// <summary>How far outside the tile a point can affect it.</summary>
    public double Reach => Overhang + Packing.MaxHole * LargestH;

    /// <summary>
    /// Tiles are filled from coarse to fine, and by the parities of their indices. Those follow a Gray code, in which each parity
    /// changes at most three times, so that no chain of dependencies leads farther than three tiles along any axis.
    /// </summary>
    public int Turn => 8 * level + ((ReadOnlySpan<int>)[0, 1, 3, 2, 5, 6, 4, 7])[index.X & 1 | (index.Y & 1) << 1 | (index.Z & 1) << 2];

    /// <summary>Whether a layer of a neighbour is made before a layer of this tile.</summary>
    public bool Follows(Layer own, Tile neighbour, Layer theirs) => theirs < own || (theirs == own && neighbour.Turn < Turn);
}
