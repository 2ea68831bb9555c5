using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Terms.Polynomials;

/// <summary>What <see cref="FluxFunctionals"/> reads, and the arrays that it fills.</summary>
/// <param name="Graph">The faces.</param>
/// <param name="Parts">Which of them are smooth.</param>
/// <param name="Twins">For each of the graph's entries, the place of the result for the same face from its other side, or −1.</param>
/// <param name="Degrees">Gets the degree of each point.</param>
/// <param name="PlainVolumes">Gets the volume between the flat faces of each cell that has a polynomial.</param>
internal sealed record FluxPlan(FaceGraph Graph, SmoothParts Parts, int[] Twins, byte[] Degrees, double[] PlainVolumes);

/// <summary>
/// Builds the functionals of <see cref="PolynomialFluxTerm"/> with one cell in each lane, and gives each cell the highest degree that is
/// safe. A slice's slots are its faces, then each cell's interface if it has one, then its walls, and last the mean over its volume.
/// An instance serves one thread.
/// </summary>
internal sealed class FluxFunctionals(ControlVolumes cells, Coefficients coefficients, PolynomialWalls walls, FitFunctionals functionals)
{
    private const int Height = SlicedRows.Height;

    /// <summary>Where the fit of η misses a neighbour by more than this share, times its weight, η is not resolved.</summary>
    private const double LargestMisfit = 3e-3;

    /// <summary>Where the reaction takes more than this share of what the faces conduct, <c>u</c> decays within a few cells.</summary>
    private const double StrongestReaction = 0.25;

    /// <summary>The squared norms of a cell's corrections stay below this many squares of its two-point weights' sum.</summary>
    private const double LargestFluxNorm = 3;

    /// <summary>The squared norm of the stencil for a cell's mean source stays below this, so the cell's own source dominates.</summary>
    private const double LargestMeanNorm = 1;

    private readonly SortedCloud _cloud = cells.Cloud;
    private readonly ConnectedSearch _search = new(cells.Cloud);
    private readonly CellQuadrature[] _rules = [.. Enumerable.Range(0, Height).Select(_ => new CellQuadrature(cells))];
    private readonly SliceRows _rows = new();
    private readonly SliceBatch _batch = new();
    private readonly FitScratch _scratch = new(), _nodeScratch = new();
    private readonly double[] _radii = new double[Height];
    private readonly bool[] _isFitted = new bool[Height];
    private Lanes1[] _ofOneCell = [];
    private FluxPlan _plan = null!;
    private List<WallSample> _samples = [];

    /// <summary>What a face is to each lane, in the cell's units.</summary>
    private enum FaceItem
    {
        StepX, StepY, StepZ, Weight, Area, SmoothShare, IsPair, IsInterface, Count,
    }

    private TaylorBasis Basis => functionals.Basis;

    /// <summary>Fewer make the fits beside walls and interfaces unstable, and more blur them.</summary>
    public static int NeighbourCount(TaylorBasis basis, bool knowsLaplacian) => (basis.Dimension, basis.Degree) switch
    {
        (2, 2) => knowsLaplacian ? 10 : 12,
        (2, 3) => knowsLaplacian ? 14 : 20,
        (2, _) => knowsLaplacian ? 18 : 32,
        (_, 2) => knowsLaplacian ? 24 : 32,
        (_, 3) => knowsLaplacian ? 40 : 64,
        _ => knowsLaplacian ? 52 : 110,
    };

    /// <summary>Builds a block of slices, and returns the further links of their walls.</summary>
    public List<WallSample> Build(Chunk slices, FluxPlan plan)
    {
        (_plan, _samples) = (plan, []);
        _batch.Clear();
        _rows.Counts.AsSpan().Clear();
        for (int slice = slices.Start; slice < slices.End; slice++)
        {
            int start = _batch.Length;
            for (int lane = 0; lane < Height; lane++)
                _isFitted[lane] = Gather(slice * Height + lane, lane);
            _rows.MoveTo(_batch, slice);
            if (_batch.Length > start)
                Simd.Run(cells.Workers.SimdWidth, new Kernel(this, slice, start));
        }
        functionals.Neighbours.Write(_batch);
        return _samples;
    }

    /// <summary>Shapes a cell and finds the points of its fit. False if it can have none.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Gather(int point, int lane)
    {
        (CellQuadrature rules, SmoothParts parts) = (_rules[lane], _plan.Parts);
        _radii[lane] = 1;
        _plan.Degrees[point] = 1;
        if (!parts.CanFit[point] || !rules.Shape(point, walls.FacesOf(point), Basis.IntegralDegree) || walls.ChangesWithin(point, rules))
        {
            rules.Clear();
            return false;
        }
        _plan.PlainVolumes[point] = rules.Volume;

        ReadOnlySpan<int> found =
            _search.Find(point, NeighbourCount(Basis, HasUniformDiffusivity(point)), _plan.Graph.Rows, parts.IsSmooth);
        _rows.Reserve(found.Length);
        for (int k = 0; k < found.Length; k++)
            _rows.Columns[k * Height + lane] = found[k];
        _rows.Counts[lane] = found.Length;
        _radii[lane] = found.IsEmpty ? 1 : _search.Radius;
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private bool HasUniformDiffusivity(int point)
    {
        (SlicedRows graph, double[] eta) = (_plan.Graph.Rows, coefficients.Diffusivity.Values);
        foreach (int position in graph.Row(point))
        {
            if (eta[graph.Columns[position]] != eta[point] && _plan.Parts.IsSmooth[position])
                return false;
        }
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void Build<T>(int first, ReadOnlySpan<int> columns)
        where T : struct, ILanes<T>
    {
        int slice = first / Height, size = Basis.Size, width = columns.Length / Height, slots = functionals.SlotCount(slice);
        int fitSize = TaylorFit<T>.MemoryFor(size);
        Span<T> memory = _scratch.Get<T>(2 * fitSize + Basis.ProductSums.Count + (slots + 3) * size + FitNeighbours<T>.Rows * width);
        Span<T> moments = Take(ref memory, Basis.ProductSums.Count), all = Take(ref memory, slots * size);
        Span<T> profile = Take(ref memory, size), spare = Take(ref memory, 2 * size);

        // The coefficients and the source obey no equation, so they have a plain fit, of the degree of a flux.
        var plainFit = new TaylorFit<T>(Basis, Basis.IntegralSums.Count, Take(ref memory, fitSize));
        var fit = new TaylorFit<T>(Basis, size, Take(ref memory, fitSize));
        T radius = T.Load(in _radii[first % Height]), perRadius = 1.0 / radius;
        var neighbours = new FitNeighbours<T>(_cloud, ref Unsafe.AsRef(in columns[first % Height]), width, first, perRadius, memory);
        neighbours.FindMoments(Basis, moments);
        T plainDegree = plainFit.Factor(moments, 0.0);
        (T varies, T isResolved) = FitDiffusivity(first, plainFit, neighbours, plainDegree, profile, spare);
        T laplacianWeight = T.Select(varies, 0.0, TaylorBasis.LaplacianWeight);
        T highest = fit.Factor(moments, laplacianWeight) & isResolved;

        all.Clear();
        T conductance = 0.0;
        for (int slot = 0; slot < cells.Faces.Width[slice]; slot++)
            conductance += AddFace(first, slot, T.Bits(varies) != 0 ? profile : [], all, spare);
        for (int lane = 0; lane < T.Count; lane++)
            AddWalls<T>(first + lane, lane, profile, all);

        T unitArea = _cloud.Dimension == 2 ? radius : radius * radius, volume = T.Load(in cells.Volumes[first]);
        T diffusivity = T.Load(in coefficients.Diffusivity.Values[first]), scale = diffusivity * unitArea * perRadius;
        if (!coefficients.Reaction.IsAbsent)
            highest &= T.Load(in coefficients.Reaction.Values[first]) * volume < StrongestReaction * conductance * scale;
        T degree = Store(first, 0, fit, all[..^size], highest, LargestFluxNorm * conductance * conductance, spare);
        T isUsed = degree > 1.5;
        functionals.StoreFrame<T>(first, moments, perRadius, scale & isUsed, -laplacianWeight * radius * radius / diffusivity);
        for (int lane = 0; lane < T.Count; lane++)
            _plan.Degrees[first + lane] = (byte)Math.Max(1, degree[lane]);

        // The cones over the faces make up the volume.
        Span<T> mean = all[^size..];
        for (int a = 1; a < size; a++)
            mean[a] *= unitArea * radius / ((double)(_cloud.Dimension + Basis.Degrees[a]) * volume);
        Store(first, slots - 1, plainFit, mean, plainDegree & isUsed, LargestMeanNorm, spare);
    }

    [MethodImpl(Simd.Inline)]
    private static Span<T> Take<T>(scoped ref Span<T> memory, int count)
    {
        Span<T> taken = memory[..count];
        memory = memory[count..];
        return taken;
    }

    /// <summary>Fits η relative to each centre's, and returns two masks.</summary>
    [MethodImpl(Simd.Hot)]
    private (T Varies, T IsResolved) FitDiffusivity<T>(
        int first, in TaylorFit<T> fit, in FitNeighbours<T> near, T degree, Span<T> profile, Span<T> spare)
        where T : struct, ILanes<T>
    {
        near.LoadDifferences(coefficients.Diffusivity.Values, null);
        T perOwn = 1.0 / T.Load(in coefficients.Diffusivity.Values[first]), variation = 0.0, misfit = 0.0;
        foreach (ref T difference in near.Differences)
        {
            difference *= perOwn;
            variation = T.Max(variation, T.Abs(difference));
        }

        profile.Clear();
        bool varies = T.Bits(variation > 0.0) != 0;
        if (varies)
        {
            near.SumDifferences(Basis, profile);
            fit.Solve(profile, degree);
        }
        for (int k = 0; varies && k < near.Weights.Length; k++)
        {
            Basis.Evaluate(near.Places.X[k], near.Places.Y[k], near.Places.Z[k], spare);
            misfit = T.Max(misfit, near.Weights[k] * T.Abs(TaylorBasis.Dot<T>(profile, spare) - near.Differences[k]));
        }
        profile[0] = 1.0;
        return (variation > 0.0, misfit < LargestMisfit);
    }

    /// <summary>
    /// Writes the functional of a face, adds to those of the interface and of the volume, and returns the two-point weight.
    /// With <c>p</c> for the polynomial less the cell's value, a smooth face gets half of <c>∫ η ∂p/∂n − T p(x_j)</c>.
    /// A pair's face gets <c>T (r ∂p/∂n − p)</c> at its middle, for the depth <c>r</c>, which makes the two-point flux the one there.
    /// How the flux varies from there is the cell's own affair.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private T AddFace<T>(int first, int slot, ReadOnlySpan<T> profile, Span<T> all, Span<T> spare)
        where T : struct, ILanes<T>
    {
        int size = Basis.Size, count = 0;
        for (int lane = 0; lane < T.Count; lane++)
            count = Math.Max(count, _rules[first % Height + lane].OnFace(slot).Length);
        Span<T> memory = _nodeScratch.Get<T>((int)FaceItem.Count + (WeightedPlaces<T>.Rows + 1) * count);
        Span<T> face = memory[..(int)FaceItem.Count], weights = memory.Slice(face.Length, count);
        var nodes = new WeightedPlaces<T>(memory[(face.Length + count)..], count);
        memory.Clear();
        for (int lane = 0; lane < T.Count; lane++)
            LoadFace(first + lane, lane, slot, face, nodes);

        T x = face[(int)FaceItem.StepX], y = face[(int)FaceItem.StepY], z = face[(int)FaceItem.StepZ];
        T distance = T.Sqrt(x * x + y * y + z * z), perDistance = T.Select(distance > 0.0, 1.0 / distance, 0.0);
        Span<T> integrals = spare[..size], monomials = spare.Slice(size, size), mean = all[^size..];
        if (!profile.IsEmpty)
            nodes.Weights.CopyTo(weights);
        Basis.IntegralSums.Find(nodes, integrals);
        for (int a = 1; a < Basis.IntegralSums.Count; a++)
            mean[a] = T.MultiplyAdd(0.5 * distance, integrals[a], mean[a]);

        if (!profile.IsEmpty)
        {
            for (int k = 0; k < count; k++)
            {
                Basis.Evaluate(nodes.X[k], nodes.Y[k], nodes.Z[k], monomials);
                nodes.Weights[k] = weights[k] * TaylorBasis.Dot<T>(profile, monomials);
            }
            Basis.IntegralSums.Find(nodes, integrals);
        }

        T weight = face[(int)FaceItem.Weight], share = face[(int)FaceItem.SmoothShare];
        T isPair = face[(int)FaceItem.IsPair], isInterface = face[(int)FaceItem.IsInterface];
        T reach = 1.0 - 0.5 * isPair;
        Basis.Evaluate(reach * x, reach * y, reach * z, monomials);
        T atMiddle = profile.IsEmpty ? isPair : isPair * TaylorBasis.Dot<T>(profile, monomials);
        T middleFlux = 2.0 * perDistance * face[(int)FaceItem.Area];
        (x, y, z) = (x * perDistance, y * perDistance, z * perDistance);

        Span<T> shared = all.Slice(slot * size, size), own = all.Slice(_plan.Graph.Rows.Width[first / Height] * size, size);
        bool anyInterface = T.Bits(isInterface > 0.0) != 0;
        for (int a = 1; a < size; a++)
        {
            T through = Basis.Slope<T>(a, x, y, z, integrals);
            shared[a] = share * (through - weight * monomials[a]);
            if (!anyInterface)
                continue;

            // The middle lies along the normal, so by Euler's theorem a monomial's slope there is its degree times its value over the way.
            T rise = (double)Basis.Degrees[a] * atMiddle * monomials[a];
            shared[a] += weight * (rise - isPair * monomials[a]);
            own[a] += isInterface * through - middleFlux * rise;
        }
        return weight;
    }

    [MethodImpl(Simd.Hot)]
    private void LoadFace<T>(int point, int lane, int slot, Span<T> face, in WeightedPlaces<T> nodes)
        where T : struct, ILanes<T>
    {
        ReadOnlySpan<QuadratureNode> rule = _rules[point % Height].OnFace(slot);
        if (rule.IsEmpty)
            return;
        double perRadius = 1 / _radii[point % Height], perArea = _cloud.Dimension == 2 ? perRadius : perRadius * perRadius;
        for (int k = 0; k < rule.Length; k++)
        {
            Lane(ref nodes.X[k], lane) = perRadius * rule[k].Offset.X;
            Lane(ref nodes.Y[k], lane) = perRadius * rule[k].Offset.Y;
            Lane(ref nodes.Z[k], lane) = perRadius * rule[k].Offset.Z;
            Lane(ref nodes.Weights[k], lane) = perArea * rule[k].Weight;
        }

        int entry = slot * Height + point % Height;
        int position = cells.Faces.Start[point / Height] + entry, inGraph = _plan.Graph.Rows.Start[point / Height] + entry;
        int neighbour = cells.Faces.Columns[position];
        double[] eta = coefficients.Diffusivity.Values;
        Point step = _cloud[neighbour] - _cloud[point];
        bool isSmooth = _plan.Parts.IsSmooth[inGraph];
        Lane(ref face[(int)FaceItem.StepX], lane) = perRadius * step.X;
        Lane(ref face[(int)FaceItem.StepY], lane) = perRadius * step.Y;
        Lane(ref face[(int)FaceItem.StepZ], lane) = perRadius * step.Z;
        Lane(ref face[(int)FaceItem.Weight], lane) = cells.FaceWeight(point, position, eta) / eta[point] * perArea / perRadius;
        if (isSmooth)
        {
            Lane(ref face[(int)FaceItem.SmoothShare], lane) = _plan.Twins[inGraph] >= 0 ? 0.5 : 0;
            return;
        }
        Lane(ref face[(int)FaceItem.Area], lane) = perArea * cells.Faces.Values[position] * step.Length;
        Lane(ref face[(int)FaceItem.IsPair], lane) = neighbour == _plan.Parts.Partners[point] ? 1 : 0;
        Lane(ref face[(int)FaceItem.IsInterface], lane) = 1;
    }

    /// <summary>Few cells have walls, so they are done one at a time.</summary>
    private void AddWalls<T>(int point, int lane, Span<T> profile, Span<T> all)
        where T : struct, ILanes<T>
    {
        if (!_isFitted[point % Height] || walls.FacesOf(point).IsEmpty)
            return;
        int size = Basis.Size, length = walls.FunctionalCount(point) * size;
        Span<Lanes1> memory = Buffers.Reserve(ref _ofOneCell, 2 * size + length).AsSpan(0, 2 * size + length);
        memory.Clear();
        Span<Lanes1> ownProfile = memory[..size], moments = memory.Slice(size, size), ofWalls = memory[(2 * size)..];
        for (int a = 0; a < size; a++)
            ownProfile[a] = Lane(ref profile[a], lane);

        var frame = new CellFrame(Basis, point, _cloud[point], _radii[point % Height], coefficients.Diffusivity[point], ownProfile);
        walls.Integrate(frame, _rules[point % Height], ofWalls, moments, _samples);
        int start = FirstWallSlot(_plan.Graph, _plan.Parts, point) * size;
        for (int k = 0; k < length; k++)
            Lane(ref all[start + k], lane) = ofWalls[k][0];
        for (int a = 1; a < size; a++)
            Lane(ref all[all.Length - size + a], lane) += moments[a][0];
    }

    public static int FirstWallSlot(FaceGraph graph, SmoothParts parts, int point) =>
        graph.Rows.Width[point / Height] + (parts.Partners[point] == SmoothParts.NoPartner ? 0 : 1);

    /// <summary>
    /// Stores some functionals at the highest degree that is safe, and returns that. The sum of the squared norms of their stencils says
    /// how much they amplify rough values. It grows with each degree, and fast where the points hardly determine one.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private T Store<T>(int first, int firstSlot, in TaylorFit<T> fit, Span<T> all, T highest, T largestNorm, Span<T> spare)
        where T : struct, ILanes<T>
    {
        int size = Basis.Size, slots = all.Length / size, linear = _cloud.Dimension + 1;
        Span<T> squares = spare[..fit.Size], slopes = _nodeScratch.Get<T>(slots * linear);
        squares.Clear();
        for (int slot = 0; slot < slots; slot++)
        {
            Span<T> functional = all.Slice(slot * size, fit.Size);
            functional[..linear].CopyTo(slopes[(slot * linear)..]);
            fit.Forward(functional);
            for (int a = 1; a < functional.Length; a++)
                squares[a] = T.MultiplyAdd(functional[a], functional[a], squares[a]);
        }

        T norm = 0.0, degree = highest;
        for (int a = 1; a < squares.Length; a++)
        {
            norm = T.MultiplyAdd(squares[a], fit.InversePivot(a), norm);
            degree = T.Select(norm < largestNorm, degree, T.Min(degree, Basis.Degrees[a] - 1));
        }

        for (int slot = 0; slot < slots; slot++)
        {
            Span<T> functional = all.Slice(slot * size, size);
            fit.Backward(functional, degree);
            slopes.Slice(slot * linear, linear).CopyTo(functional);
            foreach (ref T coefficient in functional)
                coefficient &= degree > 0.5;
            functionals.Store<T>(first, firstSlot + slot, functional);
        }
        return degree;
    }

    [MethodImpl(Simd.Inline)]
    private static ref double Lane<T>(ref T vector, int lane)
        where T : struct, ILanes<T> => ref Unsafe.Add(ref Unsafe.As<T, double>(ref vector), lane);

    private readonly struct Kernel(FluxFunctionals builder, int slice, int start) : ILaneKernel
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int lane = 0; lane < Height; lane += T.Count)
                builder.Build<T>(slice * Height + lane, builder._batch.Columns[start..]);
        }
    }
}
