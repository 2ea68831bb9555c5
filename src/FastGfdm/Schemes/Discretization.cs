using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Stencils;

namespace FastGfdm.Schemes;

/// <summary>
/// The discrete equations of a problem on a cloud, built in three steps that can each be repeated alone: <see cref="Load"/> for new
/// points, <see cref="AssembleMatrix"/> for a new η, c or kind of boundary, <see cref="AssembleRightHandSide"/> for new values.
/// Each row is the equation times its point's volume, so the rows of a region add up to its balance.
/// </summary>
internal sealed class Discretization
{
    private readonly Neighbourhoods _neighbourhoods;
    private readonly DiffusivitySmoother _smoother;
    private readonly DiffusionStencils _stencils;
    private readonly RowSelector _selector;
    private readonly NormalDerivativeRows _normalRows;
    private readonly RowWriter _writer;
    private RowKind[] _kinds = [];
    private Findings[] _findings = [];
    private bool[] _conservative = [];
    private double[] _volumes = [], _leak = [], _rightHandSide = [];

    public Discretization(SchemeSettings settings, ITriangulator? triangulator, Workers workers, Partition partition)
    {
        (Settings, Workers, Partition) = (settings, workers, partition);
        Cloud = new SortedCloud(workers);
        Cells = new VoronoiCells(Cloud, workers, triangulator) { OwnedCount = partition.OwnedCount };
        Coefficients = new Coefficients(Cloud, workers);
        Conditions = new BoundaryConditions(Cloud, workers, partition);
        Terms = new BoundaryTerms(Cloud, Conditions, workers);
        FaceWeights = new FaceWeights(Cloud, Cells, Coefficients.Diffusivity, settings.FaceDiffusivity, workers);
        Floating = new FloatingBodies(this);
        _neighbourhoods = new Neighbourhoods(Cloud, workers);
        _smoother = new DiffusivitySmoother(Cloud, workers);
        _stencils = new DiffusionStencils(Cloud, workers);
        _selector = new RowSelector(Cloud, settings, workers, partition);
        _normalRows = new NormalDerivativeRows(Cloud, Conditions, workers);
        _writer = new RowWriter(Cloud, Cells, FaceWeights, workers);
    }

    public SchemeSettings Settings { get; }

    public Workers Workers { get; }

    public Partition Partition { get; }

    public SortedCloud Cloud { get; }

    public VoronoiCells Cells { get; }

    public Coefficients Coefficients { get; }

    public BoundaryConditions Conditions { get; }

    public BoundaryTerms Terms { get; }

    public FaceWeights FaceWeights { get; }

    public FloatingBodies Floating { get; }

    public WeightMatrix Matrix { get; } = new();

    public double[] RightHandSide => _rightHandSide;

    public RowKind[] Kinds => _kinds;

    public Findings[] Findings => _findings;

    /// <summary>The neighbourhoods; empty for the Voronoi scheme, which needs none.</summary>
    public SlicedRows Neighbours => _neighbourhoods.Rows;

    /// <summary>The factor of f and c in each row: the cell's volume, a nominal one for a strong row, or zero.</summary>
    public double[] Volumes => _volumes;

    public int ConservativeRows { get; private set; }

    public int HarmonicFallbacks { get; private set; }

    public (double Least, double Greatest) DiffusivityRange { get; private set; }

    public void Load(PointCloud points)
    {
        Cloud.Load(points);
        Partition.Attach(Cloud);
        Cells.Reset();
        if (Settings.Scheme != Scheme.Voronoi)
            _neighbourhoods.Find(Settings.Distance);
        Coefficients.Diffusivity.IsStale = Coefficients.Source.IsStale = Coefficients.Reaction.IsStale = true;

        int count = Cloud.PaddedCount;
        Buffers.Reserve(ref _kinds, count);
        Buffers.Reserve(ref _findings, count);
        Buffers.Reserve(ref _conservative, count);
        Buffers.Reserve(ref _volumes, count);
        Buffers.Reserve(ref _rightHandSide, count);
        Matrix.Leak = Buffers.Reserve(ref _leak, count);
    }

    public void AssembleMatrix()
    {
        Coefficients.Diffusivity.Update();
        Coefficients.Reaction.Update();
        DiffusivityRange = (-LargestOfDiffusivity(-1), LargestOfDiffusivity(1));
        Conditions.Resolve();

        // A body that nothing anchors has a solution only if its rows add up exactly, so it gets conservative rows throughout.
        Floating.Clear();
        do
            WriteRows();
        while (Floating.FindAnyNotConservative());
        Floating.Pin();
    }

    /// <summary>Reads the source, if it has changed, and the boundary values. It allocates nothing.</summary>
    public void AssembleRightHandSide()
    {
        Coefficients.Source.Update();
        Terms.ReadValues();
        Workers.For(Cloud.PaddedCount, SortedCloud.Grain, this, static (self, chunk) =>
        {
            Span<double> part = self._rightHandSide.AsSpan(chunk.Start, chunk.Length);
            if (self.Coefficients.Source.IsAbsent)
                part.Clear();
            else
                TensorPrimitives.Multiply(self._volumes.AsSpan(chunk.Start, chunk.Length),
                    self.Coefficients.Source.Values.AsSpan(chunk.Start, chunk.Length), part);
        });
        ReadOnlySpan<double> values = Terms.Values;
        foreach (ref readonly BoundaryTerm term in Terms.All)
            _rightHandSide[term.Row] += term.Weight * values[term.Site];
        Floating.Balance();
    }

    /// <summary>The largest Dirichlet value, against which an error in <c>u</c> may also be measured.</summary>
    public double DirichletScale()
    {
        ReadOnlySpan<double> values = Terms.Values[..Conditions.DirichletPoints.Count];
        return Partition.Max(values.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(values)));
    }

    /// <summary>Turns a guess at <c>u</c> into one at the matrix's unknowns, which are zero at Dirichlet and pinned points.</summary>
    public void ToUnknowns(double[] u)
    {
        Floating.ShiftToPins(u);
        foreach (int point in Conditions.DirichletPoints)
            u[point] = 0;
        u.AsSpan(Cloud.Count..Cloud.PaddedCount).Clear();
    }

    /// <summary>Turns the matrix's unknowns into <c>u</c>.</summary>
    public void FromUnknowns(double[] u)
    {
        Floating.ShiftToZeroMean(u);
        Partition.Exchange(u);
        for (int place = 0; place < Conditions.DirichletPoints.Count; place++)
            u[Conditions.DirichletPoints[place]] = Terms.Values[place];
    }

    private double LargestOfDiffusivity(double sign) => Partition.Max(Workers.Max(
        Cloud.Count, SortedCloud.Grain, (Coefficients.Diffusivity.Values, sign), [MethodImpl(Simd.Hot)] static (s, chunk) =>
        {
            double largest = double.NegativeInfinity;
            foreach (double value in s.Values.AsSpan(chunk.Start, chunk.Length))
                largest = double.MaxNative(largest, s.sign * value);
            return largest;
        }));

    private void WriteRows()
    {
        (SlicedRows rows, double[] diffusivity) = (Matrix.Rows, Coefficients.Diffusivity.Values);
        Terms.Reset();
        _selector.Start(_kinds, Conditions);
        int normalRows = 0;
        if (Settings.Scheme == Scheme.Voronoi)
        {
            BuildCells();
            rows.Overlay(Cells.Faces);
            FaceWeights.FillAll(rows);
        }
        else
        {
            rows.Overlay(Neighbours);
            SmoothedDiffusivity smoothed =
                _smoother.Smooth(diffusivity, Neighbours, Settings.LogScaling, Settings.Smoothing, Partition.Exchange);
            _stencils.Compute(rows, smoothed, _volumes, _findings);
            _selector.Switch(_kinds, _findings, Neighbours, Conditions, diffusivity, DiffusivityRange.Least);
            Floating.MakeConservative();
            normalRows = _normalRows.Write(rows, _kinds, diffusivity, Terms);
            BuildCells();
            _writer.InsertConservativeRows(rows, _conservative);
        }

        foreach (ref readonly BoundaryFace face in Cells.BoundaryFaces)
        {
            if (_conservative[face.Point])
                Terms.AddFace(face, Terms.ConditionOn(face), diffusivity[face.Point]);
        }
        _writer.EliminateDirichlet(rows, _kinds, Conditions, Terms);
        WriteLeaks();

        bool leastSquares = Partition.Any(normalRows > 0 || _kinds.AsSpan(0, Cloud.Count).Contains(RowKind.Strong));
        Matrix.IsSymmetric = !leastSquares;
        Matrix.IsMMatrix = !leastSquares || (Settings.Scheme != Scheme.Strong && !Partition.Any(normalRows > 0));
    }

    private void BuildCells()
    {
        ConservativeRows = (int)Workers.Sum(Cloud.PaddedCount, SortedCloud.Grain, this, [MethodImpl(Simd.Hot)] static (self, chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                self._conservative[i] = self._kinds[i] == RowKind.Conservative;
            return self._conservative.AsSpan(chunk.Start, chunk.Length).Count(true);
        });

        // The Voronoi scheme's matrix borrows the cells' columns, so flows must find the Dirichlet cells there already.
        bool withDirichlet = Settings.Scheme == Scheme.Voronoi;
        MarkDirichletCells(withDirichlet);
        Cells.Ensure(_conservative);
        MarkDirichletCells(false);
        FaceWeights.Prepare(_conservative);
        HarmonicFallbacks = FaceWeights.HarmonicFallbacks;
    }

    private void MarkDirichletCells(bool wanted)
    {
        foreach (int point in Conditions.DirichletPoints)
            _conservative[point] = wanted;
    }

    private void WriteLeaks()
    {
        Workers.For(Cloud.PaddedCount, SortedCloud.Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                _volumes[i] = _kinds[i] switch { RowKind.Strong => _volumes[i], RowKind.Conservative => Cells.Volumes[i], _ => 0 };
                _leak[i] = _kinds[i] >= RowKind.Dirichlet ? 1 : Coefficients.Reaction[i] * _volumes[i];
            }
        });
        foreach (ref readonly BoundaryTerm term in Terms.All)
            _leak[term.Row] += term.Leaks ? term.Weight : 0;
    }
}
