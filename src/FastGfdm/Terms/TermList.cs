using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary>The terms of an equation, added up part by part. A chunk holds at most <see cref="SortedCloud.Grain"/> rows.</summary>
internal sealed class TermList(ITerm[] terms, Workers workers, Partition partition)
{
    private readonly IVolumeTerm[] _volumeTerms = [.. terms.OfType<IVolumeTerm>()];
    private readonly IFaceTerm[] _faceTerms = [.. terms.OfType<IFaceTerm>()];
    private readonly IWallTerm[] _wallTerms = [.. terms.OfType<IWallTerm>()];
    private readonly PerWorker<double[]> _rates = new(workers, () => new double[SortedCloud.Grain]);
    private IDeferredTerm[] _deferredTerms = [];

    public Inputs MatrixDependsOn { get; } = terms.Aggregate(Inputs.Points, (all, term) => all | term.MatrixDependsOn);

    /// <summary>The same in every process.</summary>
    public bool HasDeferredPart => _deferredTerms.Length > 0;

    public bool HasSymmetricWeights => _faceTerms.All(term => term.IsSymmetric);

    public void Update(Inputs changed)
    {
        foreach (ITerm term in terms)
            term.Update(changed);
    }

    /// <summary>Agrees with the other processes on the deferred terms that run.</summary>
    public void SelectDeferredTerms() => _deferredTerms = [.. terms.OfType<IDeferredTerm>().Where(term => partition.Any(term.IsActive))];

    /// <summary>Leaves out the deferred terms, if asked to, until the result is disposed.</summary>
    public Pausing Pause(bool pauses) => new(this, pauses);

    public void MarkCells(Span<bool> needed)
    {
        needed.Clear();
        foreach (ICellTerm term in terms.OfType<ICellTerm>().Where(term => term is IFaceTerm or not IDeferredTerm).Union(_deferredTerms))
            term.MarkCells(needed);
    }

    public void PrepareWeights(bool[] rows)
    {
        foreach (IFaceTerm term in _faceTerms)
            term.PrepareWeights(rows);
    }

    [MethodImpl(Simd.Hot)]
    public void WriteWeights(int slice, Span<double> weights)
    {
        weights.Clear();
        foreach (IFaceTerm term in _faceTerms)
            term.AddWeights(slice, weights);
    }

    public void MeasureWalls()
    {
        foreach (IWallTerm term in _wallTerms)
            term.MeasureWalls();
    }

    public void AddLinks(in WallContact wall, WallLinks links)
    {
        foreach (IWallTerm term in _wallTerms)
            term.AddLinks(wall, links);
    }

    public void WriteSources(Chunk rows, Span<double> source)
    {
        source.Clear();
        foreach (IVolumeTerm term in _volumeTerms)
            term.AddSource(rows, source);
    }

    public void WriteRates(Chunk rows, Span<double> rate)
    {
        rate.Clear();
        foreach (IVolumeTerm term in _volumeTerms)
            term.AddRate(rows, rate);
    }

    /// <summary>All that a unit of volume produces at a <c>u</c> that <see cref="PrepareInflow"/> has seen.</summary>
    [MethodImpl(Simd.Hot)]
    public void WriteProduction(Chunk rows, in State u, Span<double> production)
    {
        Span<double> rate = _rates[rows].AsSpan(0, rows.Length);
        WriteSources(rows, production);
        WriteRates(rows, rate);
        for (int k = 0; k < rate.Length; k++)
            production[k] = production[k] - rate[k] * u.High[rows.Start + k] - rate[k] * u.Low[rows.Start + k];
        foreach (IDeferredTerm term in _deferredTerms)
            term.AddProduction(rows, u, production);
    }

    public void PrepareCells()
    {
        foreach (IDeferredTerm term in _deferredTerms)
            term.PrepareCells();
    }

    public void PrepareInflow(in State u)
    {
        foreach (IDeferredTerm term in _deferredTerms)
            term.PrepareInflow(u);
    }

    public void AddDeferredFaceInflow(Chunk rows, in State u, Span<double> inflow)
    {
        foreach (IDeferredTerm term in _deferredTerms)
            term.AddFaceInflow(rows, u, inflow);
    }

    public double DeferredWallInflow(in WallContact wall, in State u)
    {
        double inflow = 0;
        foreach (IDeferredTerm term in _deferredTerms)
            inflow += term.WallInflow(wall, u);
        return inflow;
    }

    public readonly ref struct Pausing
    {
        private readonly TermList _list;
        private readonly IDeferredTerm[] _active;

        public Pausing(TermList list, bool pauses)
        {
            (_list, _active) = (list, list._deferredTerms);
            list._deferredTerms = pauses ? [] : _active;
        }

        public void Dispose() => _list._deferredTerms = _active;
    }
}
