using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>One level of the hierarchy, with the buffers that it keeps from one setup to the next.</summary>
internal sealed class Level(Workers workers)
{
    public double[] Rhs = [], Solution = [], Second = [];

    /// <summary>The caller's on the finest level; on the others, the level's own.</summary>
    public WeightMatrix Matrix { get; set; } = new();

    public GaussSeidel Smoother { get; } = new(workers);

    public Aggregation Aggregation { get; } = new(workers);

    public VectorKernels Vectors { get; } = new(workers);

    /// <summary>Sizes the matrix and the vectors of a coarse level.</summary>
    public void Reset(int rows, long expectedEntries)
    {
        double[] leak = Matrix.Leak;
        Matrix.Leak = Buffers.Reserve(ref leak, rows);
        Matrix.Rows.Reset(rows, expectedEntries);
        Vectors.Length = rows;
        Buffers.Reserve(ref Rhs, rows);
        Buffers.Reserve(ref Solution, rows + 1);
        Buffers.Reserve(ref Second, rows);
    }
}
