using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>
/// The rows of the system, as <see cref="RowAssembler"/> leaves them. Each is the equation times its point's volume, so the rows of a
/// region add up to its balance.
/// </summary>
internal sealed class SystemRows
{
    private RowKind[] _kinds = [];
    private double[] _volumes = [], _leak = [];

    public SystemRows(WallLinks links) => Balances = new Balances(Matrix.Rows, links);

    /// <summary>The implicit parts of all terms, with the Dirichlet points eliminated.</summary>
    public WeightMatrix Matrix { get; } = new();

    /// <summary>The same parts before they were summed into the matrix's leak, which would round the small ones away.</summary>
    public Balances Balances { get; }

    public WallLinks Links => Balances.Links;

    public RowKind[] Kinds => _kinds;

    /// <summary>The control volume of a conservative row, a nominal one for a strong row, and else zero.</summary>
    public double[] Volumes => _volumes;

    /// <summary>The conservative rows in this process.</summary>
    public int ConservativeCount { get; set; }

    /// <summary>Whether any process has least-squares rows, which do not conserve flux.</summary>
    public bool HasLeastSquaresRows { get; set; }

    /// <summary>Whether a point has an equation in this process.</summary>
    public bool HasRow(int point) => _kinds[point] < RowKind.Dirichlet;

    public void Reserve(int paddedCount)
    {
        Buffers.Reserve(ref _kinds, paddedCount);
        Balances.Volumes = Buffers.Reserve(ref _volumes, paddedCount);
        Matrix.Leak = Buffers.Reserve(ref _leak, paddedCount);
    }
}
