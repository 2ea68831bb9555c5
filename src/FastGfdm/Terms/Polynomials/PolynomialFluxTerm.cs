using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Terms.Polynomials;

/// <summary>
/// What two-point fluxes and a source at the point miss of a polynomial. Each cell fits one through its own value to neighbours in its
/// own material, and integrates it over its faces, its walls and its volume. The matrix stays the two-point M-matrix.
/// </summary>
internal sealed class PolynomialFluxTerm : IDeferredTerm
{
    private const int Height = SlicedRows.Height;

    /// <summary>Among the twins: a face that its other side does not list, and the padding of a row.</summary>
    private const int OneSided = -1, End = -2;

    private readonly ControlVolumes _cells;
    private readonly SortedCloud _cloud;
    private readonly Coefficient _diffusivity, _source;
    private readonly TermList _otherTerms;
    private readonly PolynomialWalls _walls;
    private readonly FitFunctionals _functionals;
    private readonly PerWorker<FluxFunctionals> _builders;
    private readonly Func<int, int, int> _place;
    private readonly Func<int, int, double> _wallFunctional;
    private FluxPlan? _plan;
    private InterfaceBalance? _balance;
    private int[] _twins = [], _paired = [];
    private byte[] _degrees = [];
    private double[] _results = [], _plainVolumes = [], _production = [], _meanExcess = [], _interfaceInflow = [];

    /// <summary>They are found once anything is produced.</summary>
    private InterfaceSlivers? _slivers;
    private bool _hasValues, _hasRates, _hasProduction;

    public PolynomialFluxTerm(ControlVolumes cells, Coefficients coefficients, TermList otherTerms, PolynomialWalls walls)
    {
        (_cells, _cloud, _diffusivity, _otherTerms, _walls) = (cells, cells.Cloud, coefficients.Diffusivity, otherTerms, walls);
        _source = coefficients.Source;
        _functionals = new FitFunctionals(_cloud, cells.Workers);
        _builders = new(cells.Workers, () => new FluxFunctionals(cells, coefficients, walls, _functionals));
        _place = _functionals.Place;
        _wallFunctional = (point, k) => _results[_place(point, FluxFunctionals.FirstWallSlot(Plan.Graph, Plan.Parts, point) + k)];
    }

    /// <summary>The highest degree that a cell may get. A change counts from the next assembly of the matrix.</summary>
    public int Degree { get; set; } = 1;

    /// <summary>Whether the cells' volumes must stand as they are listed, since a power is spread over them.</summary>
    public bool KeepsVolumes { get; init; }

    /// <summary>The degree of each own cell; null if the term is not active.</summary>
    public byte[]? Degrees => IsActive ? _degrees : null;

    public Inputs MatrixDependsOn => Inputs.Diffusivity | Inputs.Boundaries;

    public bool IsActive => Degree > 1;

    private FluxPlan Plan => _plan!;

    public void Update(Inputs changed) => _hasValues = false;

    public void MarkCells(Span<bool> needed) => needed.Fill(true);

    public void PrepareCells()
    {
        var graph = new FaceGraph(_cells);
        var parts = new SmoothParts(_cells, graph, _diffusivity);
        _walls.Prepare();
        TaylorBasis basis = TaylorBasis.Of(_cloud.Dimension, Degree);
        _functionals.Reset(basis, slice => SlotCount(graph, parts, slice), FluxFunctionals.NeighbourCount(basis, knowsLaplacian: true) + 1);
        Buffers.Reserve(ref _results, _functionals.ResultCount).AsSpan().Clear();
        Buffers.Reserve(ref _meanExcess, _cloud.PaddedCount).AsSpan().Clear();
        Buffers.Reserve(ref _production, _cloud.PaddedCount);
        Buffers.Reserve(ref _twins, graph.Rows.Used);
        Buffers.Reserve(ref _degrees, _cloud.PaddedCount);
        Buffers.Reserve(ref _plainVolumes, _cloud.PaddedCount);
        _plan = new FluxPlan(graph, parts, _twins, _degrees, _plainVolumes);

        var samples = new List<WallSample>[Workers.ChunkCount(_cloud.SliceCount, FitFunctionals.SlicesInBlock)];
        _cells.Workers.For(_cloud.SliceCount, FitFunctionals.SlicesInBlock, slices =>
        {
            FindTwins(slices);
            samples[slices.Index] = _builders[slices].Build(slices, Plan);
        });
        KeepWholePairs();
        _walls.Keep(samples.SelectMany(block => block), _degrees);
        _balance = new InterfaceBalance(_cells, graph, parts, _paired);
        Buffers.Reserve(ref _interfaceInflow, _paired.Length);
        (_slivers, _hasValues) = (null, false);
    }

    public void PrepareInflow(in State u)
    {
        if (!_hasValues || _hasRates)
            FitProduction(u);
        _functionals.Apply(u.High, u.Low, _hasProduction ? _production : null, _results);
        Plan.Graph.Exchange(_results, _place);
        _walls.Update(u, _wallFunctional);

        for (int k = 0; k < _paired.Length; k++)
            _interfaceInflow[k] = InterfaceInflow(k, u);
        _balance!.RemoveRemainders(_interfaceInflow);
    }

    [MethodImpl(Simd.Hot)]
    public void AddFaceInflow(Chunk rows, in State u, Span<double> inflow)
    {
        (SlicedRows graph, int[] twins, double[] results) = (Plan.Graph.Rows, _twins, _results);
        for (int i = rows.Start; i < rows.End; i++)
        {
            int position = graph.Start[i / Height] + i % Height, own = _functionals.Place(i, 0);
            double sum = 0;
            for (int left = graph.Width[i / Height]; left > 0 && twins[position] != End; left--, position += Height, own += Height)
                sum += twins[position] >= 0 ? results[own] - results[twins[position]] : 0;
            inflow[i - rows.Start] += sum;
        }

        int found = _paired.AsSpan().BinarySearch(rows.Start);
        for (int k = found < 0 ? ~found : found; k < _paired.Length && _paired[k] < rows.End; k++)
            inflow[_paired[k] - rows.Start] += _interfaceInflow[k];
    }

    public void AddProduction(Chunk rows, in State u, Span<double> production) =>
        TensorPrimitives.Add(production, _meanExcess.AsSpan(rows.Start, rows.Length), production);

    public double WallInflow(in WallContact wall, in State u) => _walls.Inflow(wall.Index);

    /// <summary>By how much the means of <c>u</c> and of the source over each cell exceed their values at its point.</summary>
    public (double[] U, double[] Source)? MeanExcess(double[] u, TermList sourceTerms)
    {
        if (!IsActive)
            return null;
        double[] sources = new double[_cloud.PaddedCount], ofU = new double[sources.Length], ofSource = new double[sources.Length];
        _cells.Workers.For(sources.Length, SortedCloud.Grain, rows =>
            sourceTerms.WriteSources(rows, sources.AsSpan(rows.Start, rows.Length)));
        _functionals.ApplyLast(u, ofU);
        if (_hasProduction)
            FindMeanExcess(sources, null, ofSource);
        return (ofU, ofSource);
    }

    /// <summary>A copy of the fits, with the sources at the last <c>u</c>; null if the term is not active.</summary>
    public PointPolynomials? Snapshot()
    {
        if (!IsActive)
            return null;
        byte[] degrees = _degrees[.._cloud.PaddedCount];
        double[]? laplacians = _hasProduction ? new double[degrees.Length] : null;
        for (int i = 0; i < laplacians?.Length; i++)
            laplacians[i] = -_production[i] / _diffusivity[i];
        return new PointPolynomials(_functionals.Basis, _functionals.Neighbours.CopyOfColumns(), degrees, laplacians);
    }

    private int SlotCount(FaceGraph graph, SmoothParts parts, int slice)
    {
        int slots = 0;
        for (int point = slice * Height; point < (slice + 1) * Height; point++)
            slots = Math.Max(slots, FluxFunctionals.FirstWallSlot(graph, parts, point) + _walls.FunctionalCount(point));
        return slots + 1;
    }

    [MethodImpl(Simd.Hot)]
    private void FindTwins(Chunk slices)
    {
        FaceGraph graph = Plan.Graph;
        for (int slice = slices.Start; slice < slices.End; slice++)
        {
            for (int k = 0, start = graph.Rows.Start[slice]; k < graph.Rows.Width[slice] * Height; k++)
            {
                int point = slice * Height + k % Height, neighbour = graph.Rows.Columns[start + k];
                _twins[start + k] = neighbour == point ? End
                    : graph.SlotOf(neighbour, point) is >= 0 and int slot ? _functionals.Place(neighbour, slot)
                    : OneSided;
            }
        }
    }

    /// <summary>The two sides of an interface are corrected together or not at all.</summary>
    private void KeepWholePairs()
    {
        (int[] partners, int[] numbers) = (Plan.Parts.Partners, Plan.Graph.Numbers);
        int[] chosen = new int[_cloud.PaddedCount];
        for (int i = 0; i < _cloud.Count; i++)
            chosen[i] = partners[i] != SmoothParts.NoPartner && _degrees[i] > 1 ? numbers[partners[i]] : SmoothParts.NoPartner;
        _cells.Partition.Exchange(chosen);

        List<int> paired = [];
        for (int i = 0; i < _cloud.Count; i++)
        {
            if (partners[i] == SmoothParts.NoPartner)
                continue;
            if (_degrees[i] > 1 && chosen[partners[i]] == numbers[i])
            {
                paired.Add(i);
                continue;
            }
            _degrees[i] = 1;
            _functionals.Drop(i);
        }
        _paired = [.. paired];
    }

    /// <summary>Finds by how much the mean production in each cell exceeds that at its point.</summary>
    private void FitProduction(in State u)
    {
        if (!_hasValues)
            ReadValues(u);
        if (!_hasProduction)
            return;
        WriteProduction(u);
        FindMeanExcess(_production, u, _meanExcess);
    }

    private void ReadValues(in State u)
    {
        _walls.ReadValues();
        _meanExcess.AsSpan().Clear();
        bool produces = WriteProduction(u) > 0;
        _hasRates = WriteProduction(null) > 0;
        _hasProduction = produces || _hasRates;
        if (_hasProduction)
        {
            _slivers ??= new InterfaceSlivers(_paired, _cells, Plan, _walls, KeepsVolumes);
            _slivers.Read(_source.OfPlace, _hasRates ? _production : null);
        }
        _hasValues = true;
    }

    /// <summary>The mean is what the true volume produces, over the volume that the cell is listed with.</summary>
    private void FindMeanExcess(double[] production, State? u, double[] excess)
    {
        excess.AsSpan().Clear();
        _functionals.ApplyLast(production, excess);
        for (int k = 0; k < _paired.Length; k++)
        {
            int point = _paired[k];
            double produced = production[point] * _plainVolumes[point] + InSliver(k, production, u);
            excess[point] += produced / _cells.Volumes[point] - production[point];
        }
    }

    private double InSliver(int k, double[] production, State? u)
    {
        (int point, int partner) = (_paired[k], Plan.Parts.Partners[_paired[k]]);
        double rise = u?.Difference(partner, point) / (1 + _diffusivity[point] / _diffusivity[partner]) ?? 0;
        return _slivers!.Production(k, production[point], rise);
    }

    /// <summary>Writes the production at a <c>u</c>, or else the rates. Returns the count of chunks in which any is not zero.</summary>
    private double WriteProduction(State? u) =>
        _cells.Workers.Sum(_cloud.PaddedCount, SortedCloud.Grain, (Term: this, u), static (s, rows) =>
        {
            Span<double> values = s.Term._production.AsSpan(rows.Start, rows.Length);
            if (s.u is State state)
                s.Term._otherTerms.WriteProduction(rows, state, values);
            else
                s.Term._otherTerms.WriteRates(rows, values);
            return values.ContainsAnyExcept(0) ? 1 : 0;
        });

    /// <summary>
    /// What a paired cell takes in beyond the flux that it shares with its partner. Its polynomial goes on to its flat faces, so it
    /// produces in the volume between those, and it alone gives the flux through the small faces to its partner's neighbours.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private double InterfaceInflow(int k, in State u)
    {
        int point = _paired[k];
        (SlicedRows faces, SlicedRows graph) = (_cells.Faces, Plan.Graph.Rows);
        double inflow = _results[_functionals.Place(point, graph.Width[point / Height])];
        if (_hasProduction)
            inflow -= InSliver(k, _production, u);
        int inGraph = graph.Start[point / Height] - faces.Start[point / Height];
        foreach (int position in faces.Row(point))
        {
            int neighbour = faces.Columns[position];
            if (!Plan.Parts.IsSmooth[position + inGraph] && neighbour != Plan.Parts.Partners[point])
                inflow -= _cells.FaceWeight(point, position, _diffusivity.Values) * u.Difference(neighbour, point);
        }
        return inflow;
    }
}
