using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;
using FastGfdm.Terms;

namespace FastGfdm.Results;

/// <summary><c>u</c> within a piece, and the step from its unknown to its point.</summary>
internal readonly record struct PieceField(LocalField Field, Point PointOffset);

/// <summary>What a solve found at the points, in one order of them.</summary>
/// <param name="U"><c>u</c> at each point. In a piece that is not its unknown, which may lie elsewhere.</param>
/// <param name="Low">Further digits of <c>u</c>, if any are known.</param>
/// <param name="Diffusivity">η.</param>
internal sealed record PointValues(double[] U, double[]? Low, double[] Diffusivity)
{
    /// <summary>The number of each point's material; null if the problem has none.</summary>
    public int[]? Materials { get; init; }

    /// <summary>Which points of a cut cloud have a source. Null in any other, whose cells do not end where a source does.</summary>
    public bool[]? IsHeated { get; init; }

    /// <summary>The fits of a higher degree, which stay in sorted order; null at degree 1.</summary>
    public PointPolynomials? Polynomials { get; init; }

    /// <summary>The pieces that this process owns, by their points.</summary>
    public Dictionary<int, PieceField> Pieces { get; init; } = [];

    /// <summary>Turns the unknowns of pieces into the values at their points. Collective.</summary>
    public PointValues WithPieces(ControlVolumes cells, PieceFields fields, TermList terms)
    {
        if (cells.Cut is not CutVolumes cut)
            return this;
        double[] u = U[..cells.Cloud.PaddedCount];
        Dictionary<int, PieceField> pieces = new(cut.Pieces.Length);
        foreach (PieceShape piece in cut.Pieces)
        {
            LocalField field = fields.Of(piece, U[piece.Node]);
            pieces[piece.Node] = new PieceField(field, piece.PointOffset);
            u[piece.Node] = field.At(piece.PointOffset);
        }
        cells.Partition.Exchange(u);

        double[] sources = new double[u.Length];
        cells.Workers.For(u.Length, SortedCloud.Grain, chunk => terms.WriteSources(chunk, sources.AsSpan(chunk.Start, chunk.Length)));
        return this with { U = u, Pieces = pieces, IsHeated = Array.ConvertAll(sources, source => source != 0) };
    }

    /// <summary>A copy in the host's order.</summary>
    public PointValues ToHostOrder(SortedCloud cloud) => Reordered(cloud, toHost: true, point => cloud.HostIndex[point]);

    /// <summary>A copy in sorted order.</summary>
    public PointValues FromHostOrder(SortedCloud cloud, int[] sortedIndex) => Reordered(cloud, toHost: false, point => sortedIndex[point]);

    /// <summary><c>u_i − u_j</c>, with all its digits.</summary>
    public double Drop(int i, int j) => U[i] - U[j] + (Low is null ? 0 : Low[i] - Low[j]);

    /// <summary>Points with different numbers have an interface between them, whatever their η.</summary>
    public int Region(int point) => IsHeated is null ? 0 : 2 * (Materials?[point] ?? 0) + (IsHeated[point] ? 1 : 0);

    private PointValues Reordered(SortedCloud cloud, bool toHost, Func<int, int> renumber)
    {
        T[] Copy<T>(T[] values)
            where T : unmanaged
        {
            T[] copy = Buffers.Allocate<T>(toHost ? cloud.Count : cloud.PaddedCount);
            if (toHost)
                cloud.ToHostOrder(values, copy);
            else
                cloud.FromHostOrder(values, copy);
            return copy;
        }

        return new PointValues(Copy(U), Low is null ? null : Copy(Low), Copy(Diffusivity))
        {
            Materials = Materials is null ? null : Copy(Materials),
            Polynomials = Polynomials,
            IsHeated = IsHeated is null ? null : Copy(IsHeated),
            Pieces = Pieces.ToDictionary(piece => renumber(piece.Key), piece => piece.Value),
        };
    }
}
