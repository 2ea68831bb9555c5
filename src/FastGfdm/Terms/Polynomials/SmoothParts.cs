using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Terms.Polynomials;

/// <summary>
/// Says through which faces <c>u</c> is smooth, and which cells can have a polynomial: whole ones that touch no piece, and at most one
/// interface, on which they have a fitted pair. The constructor is collective.
/// </summary>
internal sealed class SmoothParts
{
    public const int NoPartner = -1;

    /// <summary>A step of <c>log η</c> between neighbours beyond this is no slope that the points resolve.</summary>
    private const double SteepestStep = 0.7;

    /// <summary>A smaller step is a jump if it is this many times as steep as all that continue it on either side.</summary>
    private const double SuddenSlope = 4;

    /// <summary>A step below this is rounding.</summary>
    private const double Flat = 1e-10;

    /// <summary>The face of a pair is at least this share of its cell's interface. At a corner it is less.</summary>
    private const double LeastPairShare = 0.8;

    /// <summary>The middle of a pair lies on the interface to within this share of their distance.</summary>
    private const double PairPrecision = 1e-3;

    private readonly ControlVolumes _cells;
    private readonly SortedCloud _cloud;
    private readonly Coefficient _diffusivity;
    private readonly SlicedRows _graph;
    private readonly int[] _materials;
    private readonly bool[] _isPiece;

    public SmoothParts(ControlVolumes cells, FaceGraph graph, Coefficient diffusivity)
    {
        (_cells, _cloud, _diffusivity, _graph) = (cells, cells.Cloud, diffusivity, graph.Rows);
        _materials = cells.Materials();
        _isPiece = new bool[_cloud.PaddedCount];
        foreach (PieceShape piece in cells.Cut?.Pieces ?? [])
            _isPiece[piece.Node] = true;
        cells.Partition.Exchange(_isPiece);

        IsSmooth = new bool[_graph.Used];
        CanFit = new bool[_cloud.PaddedCount];
        Partners = new int[_cloud.PaddedCount];
        Array.Fill(Partners, NoPartner);
        cells.Workers.For(_cloud.Count, SortedCloud.Grain / 8, Survey);
    }

    /// <summary>For each entry of the graph.</summary>
    public bool[] IsSmooth { get; }

    /// <summary>False for the ghosts.</summary>
    public bool[] CanFit { get; }

    /// <summary>For each own cell that can fit, the other point of its pair.</summary>
    public int[] Partners { get; }

    /// <summary>Whether the first of a pair is on the side that conducts more. Exactly one of the two is.</summary>
    public bool IsStiffer(int i, int j) => (_diffusivity[i], _materials[i]).CompareTo((_diffusivity[j], _materials[j])) > 0;

    /// <summary>Whether a place near two points has the material of the first.</summary>
    public bool IsOnSideOf(int point, int other, Point place)
    {
        var site = new Site(place, _cloud.FieldIndex(point));
        if (_cells.MaterialAt(site) != _materials[point])
            return false;
        double there = _diffusivity.Field?.Invoke(site) ?? _diffusivity[point];
        double middle = Math.Sqrt(_diffusivity[point]) * Math.Sqrt(_diffusivity[other]);
        return _diffusivity[point] == _diffusivity[other] || there > middle == _diffusivity[point] > middle;
    }

    [MethodImpl(Simd.Hot)]
    private void Survey(Chunk points)
    {
        double[] eta = _diffusivity.Values;
        for (int i = points.Start; i < points.End; i++)
        {
            bool touchesPiece = _isPiece[i], touchesJump = false;
            foreach (int position in _graph.Row(i))
            {
                int j = _graph.Columns[position];
                touchesPiece |= _isPiece[j];
                IsSmooth[position] = !_isPiece[i] && !_isPiece[j] && _materials[i] == _materials[j] && (eta[i] == eta[j] || IsSlope(i, j));
                touchesJump |= !IsSmooth[position];
            }
            if (touchesPiece || !_cells.Partition.Owns(_cloud, i))
                continue;
            if (touchesJump)
                Partners[i] = FindPartner(i);
            CanFit[i] = !touchesJump || Partners[i] != NoPartner;
        }
    }

    /// <summary>The same bits for either order of the two.</summary>
    private double Step(int i, int j) =>
        Math.Log(Math.Max(_diffusivity.Values[i], _diffusivity.Values[j]) / Math.Min(_diffusivity.Values[i], _diffusivity.Values[j]));

    private bool IsSlope(int i, int j)
    {
        double step = Step(i, j);
        if (step < Flat || step > SteepestStep)
            return step < Flat;
        double gentlest = step / (_cloud[j] - _cloud[i]).Length / SuddenSlope;
        return GoesOn(i, j, gentlest) || GoesOn(j, i, gentlest);
    }

    /// <summary>Whether η has at least a slope towards a neighbour of a point that lies away from another point.</summary>
    private bool GoesOn(int point, int from, double slope)
    {
        Point onwards = _cloud[point] - _cloud[from];
        foreach (int position in _graph.Row(point))
        {
            int next = _graph.Columns[position];
            Point offset = _cloud[next] - _cloud[point];
            if (Point.Dot(offset, onwards) > 0.1 * offset.Length * onwards.Length && Step(point, next) >= slope * offset.Length)
                return true;
        }
        return false;
    }

    private int FindPartner(int point)
    {
        SlicedRows faces = _cells.Faces;
        (int partner, double largest, double all) = (NoPartner, 0, 0);
        int inGraph = _graph.Start[point / SlicedRows.Height] - faces.Start[point / SlicedRows.Height];
        foreach (int position in faces.Row(point))
        {
            int j = faces.Columns[position];
            double area = IsSmooth[position + inGraph] ? 0 : faces.Values[position] * (_cloud[j] - _cloud[point]).Length;
            all += area;
            if (area > largest)
                (partner, largest) = (j, area);
        }
        bool isPair = largest > LeastPairShare * all && ReachesMiddle(point, partner) && ReachesMiddle(partner, point);
        return isPair ? partner : NoPartner;
    }

    /// <summary>Whether a point's material goes on to just before the middle between it and another.</summary>
    private bool ReachesMiddle(int point, int other) =>
        IsOnSideOf(point, other, _cloud[point] + (0.5 - PairPrecision) * (_cloud[other] - _cloud[point]));
}
