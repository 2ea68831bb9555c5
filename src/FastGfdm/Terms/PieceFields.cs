using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Geometry;

namespace FastGfdm.Terms;

/// <summary>
/// <c>u</c> within each piece of a cut cloud: <c>u + g·r + ½ λ r·S r</c> at a step <c>r</c> from its unknown. The equation gives the
/// curvature, <c>λ = −(f − c u) / η</c>, along the piece's bending tensor <c>S</c>. The gradient <c>g</c> is the least-squares fit to the
/// fluxes through the piece's own faces and walls, so it never mixes materials. The whole cells beside pieces get one too.
/// </summary>
/// <remarks>
/// A face with the weight <c>T</c> and the two-point inflow <c>F</c> says of the gradient <c>G = g + λ S r</c> on it that
/// <c>η A n·G = F + T (sag − sag' − along·G)</c>, where the sag of a side is <c>½ λ r·S r</c>.
/// </remarks>
internal sealed class PieceFields(
    ControlVolumes cells, Coefficient diffusivity, TermList otherTerms, BoundaryConditions conditions, WallContacts contacts)
{
    private const int PiecesInChunk = 1024;

    /// <summary>A direction in which the faces tell less than this share of the most is left out of the gradient.</summary>
    private const double LeastInformation = 1e-13;

    private readonly SortedCloud _cloud = cells.Cloud;
    private readonly WallLinks _links = new(conditions, cells.Workers);
    private double[] _weights = [], _sources = [], _rates = [];
    private SymmetricTensor[] _inverses = [];
    private Point[] _gradients = [];

    /// <summary>For each wall face of a piece its link, or −1 if it is insulated.</summary>
    private int[] _linkOfWall = [];

    /// <summary>The own volumes that have a gradient.</summary>
    private int[] _fitted = [];
    private State _u;
    private bool _hasValues;

    private CutVolumes Cut => cells.Cut!;

    public void Update(Inputs changed)
    {
        _hasValues = false;
        if (cells.Cut is null || (changed & (Inputs.Points | Inputs.Diffusivity)) == 0)
            return;
        Buffers.Reserve(ref _weights, Cut.CutFaces.Length);
        for (int f = 0; f < Cut.CutFaces.Length; f++)
        {
            ref readonly CutFace face = ref Cut.CutFaces[f];
            (double back, double front) = diffusivity.Across(face.Back.Node, face.Front.Node);
            _weights[f] = face.Area / (face.Back.Depth / back + face.Front.Depth / front);
        }
    }

    /// <summary>The two-point weight of a cut face.</summary>
    public double Weight(int face) => _weights[face];

    /// <summary>That of a piece's wall face; zero if its inflow does not depend on <c>u</c>.</summary>
    public double WallWeight(int wall) => _linkOfWall[wall] is >= 0 and int link && _links.All[link].Leaks ? _links.All[link].Weight : 0;

    /// <summary>Finds the conditions on the walls, and factors each piece's fit.</summary>
    public void Prepare()
    {
        _links.Reset();
        Buffers.Reserve(ref _linkOfWall, Cut.WallFaces.Length);
        for (int wall = 0; wall < Cut.WallFaces.Length; wall++)
        {
            WallContact? contact = Cut.PieceWalls[wall] is null ? null : contacts.Find(wall, contacts.ConditionOn(Cut.WallFaces[wall]));
            int next = _links.All.Length;
            if (contact is not null)
                otherTerms.AddLinks(contact.Value, _links);
            _linkOfWall[wall] = _links.All.Length > next ? next : -1;
        }

        Buffers.Reserve(ref _gradients, _cloud.PaddedCount).AsSpan().Clear();
        _fitted = [.. Cut.Pieces.Select(piece => piece.Node).Union(Enumerable.Range(0, _cloud.Count).Where(IsInnerNeighbour))];
        Buffers.Reserve(ref _inverses, _fitted.Length);
        cells.Workers.For(_fitted.Length, PiecesInChunk, this, static (self, chunk) =>
        {
            for (int k = chunk.Start; k < chunk.End; k++)
                self._inverses[k] = self.NormalMatrix(self._fitted[k]).PseudoInverse(LeastInformation);
        });
    }

    /// <summary>Fits the gradients to a new <c>u</c>, which the methods below then read. Collective.</summary>
    public void Fit(in State u)
    {
        _u = u;
        if (!_hasValues)
            ReadValues();
        cells.Workers.For(_fitted.Length, PiecesInChunk, this, static (self, chunk) =>
        {
            for (int k = chunk.Start; k < chunk.End; k++)
                self._gradients[self._fitted[k]] = self._inverses[k] * self.Moments(self._fitted[k]);
        });
        cells.Partition.Exchange(_gradients);
    }

    /// <summary>
    /// What a cut face says of a field's gradient at one side's unknown: <c>row · g = slope</c>, and the volume that it speaks for.
    /// </summary>
    /// <param name="node">The side's volume.</param>
    /// <param name="side">The side.</param>
    /// <param name="field">The field.</param>
    /// <param name="isBent">Whether that is the <c>u</c> of the last fit, which the source bends.</param>
    public (Point Row, double Slope, double Share) Reading(int node, int side, in State field, bool isBent)
    {
        CutFace face = Cut.SeenFrom(side);
        double weight = _weights[side / 2];
        Point row = Row(node, face.Area, face.Normal, weight, face.Along);
        double inflow = weight * (field.Difference(face.Front.Node, node) + (isBent ? Sag(face.Back) - Sag(face.Front) : 0));
        double slope = isBent ? Slope(face.Back, face.Area, inflow, row) : inflow / (diffusivity[node] * face.Area);
        return (row, slope, Share(face.Area, Depth(face), row));
    }

    /// <summary>The gradient on a face, as one side has it.</summary>
    public Point GradientOn(in FaceSide side) => _gradients[side.Node] + Curvature(side) * side.Bent;

    /// <summary>How far <c>u</c> on a face lies from the tangent at one side's unknown.</summary>
    public double Sag(in FaceSide side) => 0.5 * Curvature(side) * Point.Dot(side.Step, side.Bent);

    /// <summary>The field of a piece whose unknown has a value. It is flat before the first fit.</summary>
    public LocalField Of(in PieceShape piece, double value) => _hasValues
        ? new LocalField(value, SteadyGradient(piece.Node), piece.Bending, ConsumptionAt(piece.Node))
        : new LocalField(value, default, default, new Consumption(0, 1, 0));

    /// <summary>
    /// A face counts by the volume between it and the unknown. One that says more of the slope along it than across counts less.
    /// </summary>
    private static double Share(double area, double depth, Point row) => area * depth / row.LengthSquared;

    private static double Depth(in CutFace face) => face.IsInterface ? face.Back.Depth : 0.5 * (face.Back.Depth + face.Front.Depth);

    private double Curvature(in FaceSide side) => ConsumptionAt(side.Node).Curvature(Point.Dot(side.Step, side.Bent));

    private Consumption ConsumptionAt(int node) => new(_rates[node] * _u.High[node] - _sources[node], diffusivity[node], _rates[node]);

    /// <summary>
    /// The slope along an interface is the same on both sides. In a curved, poorly conducting layer the piece's own is swamped by the
    /// steep one across, so it is averaged with its neighbours', by <c>η V</c>.
    /// </summary>
    private Point SteadyGradient(int node)
    {
        const double ParallelCosine = 0.9;
        Point own = _gradients[node];
        (Point normal, Point sum, double total, double area) = (default, default, 0, 0);
        foreach (int side in Cut.Sides(node))
        {
            CutFace face = Cut.SeenFrom(side);
            if (face.IsInterface && face.Area > area)
                (normal, area) = (face.Normal, face.Area);
        }
        foreach (int side in Cut.Sides(node))
        {
            CutFace face = Cut.SeenFrom(side);
            if (!face.IsInterface || Math.Abs(Point.Dot(face.Normal, normal)) < ParallelCosine)
                continue;
            double back = face.Area * face.Back.Volume * diffusivity[node];
            double front = face.Area * face.Front.Volume * diffusivity[face.Front.Node];
            sum += back * own + front * _gradients[face.Front.Node];
            total += back + front;
        }
        Point mean = total > 0 ? sum / total : own;
        return mean + Point.Dot(own - mean, normal) * normal;
    }

    private bool IsInnerNeighbour(int node) => !Cut.Sides(node).IsEmpty && !_cloud.IsBoundary[node] && cells.Partition.Owns(_cloud, node);

    private void ReadValues()
    {
        _links.ReadValues();
        Buffers.Reserve(ref _sources, _cloud.PaddedCount);
        Buffers.Reserve(ref _rates, _cloud.PaddedCount);
        cells.Workers.For(_cloud.PaddedCount, SortedCloud.Grain, this, static (self, chunk) => self.ReadProduction(chunk));
        _hasValues = true;
    }

    private void ReadProduction(Chunk rows)
    {
        otherTerms.WriteSources(rows, _sources.AsSpan(rows.Start, rows.Length));
        otherTerms.WriteRates(rows, _rates.AsSpan(rows.Start, rows.Length));
    }

    /// <summary>The factor of the gradient in what a face says, over <c>η A</c>.</summary>
    private Point Row(int node, double area, Point normal, double weight, Point along) =>
        normal + weight / (diffusivity[node] * area) * along;

    private SymmetricTensor NormalMatrix(int node)
    {
        SymmetricTensor sum = default;
        foreach (int side in Cut.Sides(node))
        {
            CutFace face = Cut.SeenFrom(side);
            Point row = Row(node, face.Area, face.Normal, _weights[side / 2], face.Along);
            sum += Share(face.Area, Depth(face), row) * SymmetricTensor.Outer(row);
        }
        foreach (int position in Cut.Faces.Row(node))
            sum += 0.5 * Cut.Faces.Values[position] * SymmetricTensor.Outer(_cloud[Cut.Faces.Columns[position]] - _cloud[node]);
        for ((int wall, int end) = Cut.Walls(node); wall < end && Cut.PieceWalls[wall] is PieceWall lie; wall++)
        {
            BoundaryFace face = Cut.WallFaces[wall];
            Point row = Row(node, face.Area, face.Normal, WallWeight(wall), lie.Along);
            sum += Share(face.Area, lie.Depth, row) * SymmetricTensor.Outer(row);
        }
        return sum;
    }

    private Point Moments(int node)
    {
        Point sum = default;
        foreach (int side in Cut.Sides(node))
        {
            (Point row, double slope, double share) = Reading(node, side, _u, isBent: true);
            sum += share * slope * row;
        }
        foreach (int position in Cut.Faces.Row(node))
        {
            int other = Cut.Faces.Columns[position];
            double inflow = cells.FaceWeight(node, position, diffusivity.Values) * _u.Difference(other, node);
            sum += 0.5 * inflow / diffusivity[node] * (_cloud[other] - _cloud[node]);
        }
        for ((int wall, int end) = Cut.Walls(node); wall < end && Cut.PieceWalls[wall] is PieceWall lie; wall++)
        {
            BoundaryFace face = Cut.WallFaces[wall];
            var side = new FaceSide(node, lie.Depth, lie.Step, lie.Bent, 0);
            double weight = WallWeight(wall);
            Point row = Row(node, face.Area, face.Normal, weight, lie.Along);
            double inflow = (_linkOfWall[wall] < 0 ? 0 : _links.Inflow(_links.All[_linkOfWall[wall]], _u)) + weight * Sag(side);
            sum += Share(face.Area, lie.Depth, row) * Slope(side, face.Area, inflow, row) * row;
        }
        return sum;
    }

    /// <summary>What a face says that its row times the gradient at the unknown is.</summary>
    private double Slope(in FaceSide side, double area, double inflow, Point row) =>
        inflow / (diffusivity[side.Node] * area) - Curvature(side) * Point.Dot(row, side.Bent);
}
