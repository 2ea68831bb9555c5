using FastGfdm.Linear;
using FastGfdm.Mpi;

namespace FastGfdm.CApi;

internal delegate ReadOnlySpan<double> Column();

/// <summary>What a handle stands for. The host reads it by names, so that later versions can tell more without new symbols.</summary>
internal abstract class HostObject(string kind)
{
    /// <summary>For messages: "a cloud".</summary>
    public string Kind => kind;

    public Dictionary<string, Func<double>> Numbers { get; } = [];

    public Dictionary<string, Column> Arrays { get; } = [];

    public Dictionary<string, IReadOnlyList<string>> Texts { get; } = [];

    /// <summary>Lets go of all that the collector would not.</summary>
    public virtual void Free()
    {
    }

    protected void Offer(Func<SolveReport> report)
    {
        Numbers["converged"] = () => report().Converged ? 1 : 0;
        Numbers["iterations"] = () => report().Iterations;
        Numbers["error_estimate"] = () => report().ErrorEstimate;
        Numbers["threads"] = () => report().Threads;
        Numbers["simd_width"] = () => report().SimdWidth;
        Numbers["conservative_rows"] = () => report().ConservativeRows;
        Numbers["seconds.cloud"] = () => report().Times.Cloud.TotalSeconds;
        Numbers["seconds.neighbours"] = () => report().Times.Neighbours.TotalSeconds;
        Numbers["seconds.assembly"] = () => report().Times.Assembly.TotalSeconds;
        Numbers["seconds.setup"] = () => report().Times.Setup.TotalSeconds;
        Numbers["seconds.solve"] = () => report().Times.Solve.TotalSeconds;
    }

    /// <summary>Offers the components of a vector at each point as the arrays prefix + x, y and z.</summary>
    protected void Offer(string prefix, int dimension, Func<IEnumerable<Point>> vectors)
    {
        foreach (int axis in Enumerable.Range(0, dimension))
            Arrays[prefix + "xyz"[axis]] = () => vectors().Select(vector => vector[axis]).ToArray();
    }
}

/// <summary>An object whose running calls another thread can stop. Later calls are not affected.</summary>
internal abstract class Cancellable(string kind) : HostObject(kind)
{
    private CancellationTokenSource? _source;

    public CancellationToken Cancellation => LazyInitializer.EnsureInitialized(ref _source, () => new CancellationTokenSource()).Token;

    public void Cancel() => Interlocked.Exchange(ref _source, new CancellationTokenSource())?.Cancel();
}

internal sealed class HostDomain : HostObject
{
    public HostDomain(Domain domain)
        : base("a domain")
    {
        Domain = domain;
        Numbers["dimension"] = () => domain.Dimension;
        Numbers["measure"] = () => domain.Measure;
        Texts["boundary_names"] = domain.BoundaryNames;
    }

    public Domain Domain { get; }
}

internal sealed class HostRanks : HostObject
{
    public HostRanks(Ranks ranks)
        : base("ranks")
    {
        Ranks = ranks;
        Numbers["rank"] = () => ranks.Rank;
        Numbers["count"] = () => ranks.Count;
    }

    public Ranks Ranks { get; }

    public override void Free() => Ranks.Dispose();
}

internal sealed class HostMatrix : HostObject
{
    public HostMatrix(CsrMatrix matrix)
        : base("a matrix")
    {
        Matrix = matrix;
        Numbers["rows"] = () => matrix.RowCount;
        Numbers["columns"] = () => matrix.ColumnCount;
        Numbers["entries"] = () => matrix.Values.Length;
    }

    public HostMatrix(LinearSystem system)
        : this(system.Matrix)
    {
        Numbers["symmetric"] = () => system.IsSymmetric ? 1 : 0;
        Arrays["right_hand_side"] = () => system.RightHandSide;
        Arrays["leak"] = () => system.Leak;
    }

    public HostMatrix(CellGeometry cells)
        : this(cells.FaceAreas)
    {
        Arrays["cell_volumes"] = () => cells.Volumes;
        Arrays["boundary_areas"] = () => cells.BoundaryAreas;
    }

    public CsrMatrix Matrix { get; }
}
