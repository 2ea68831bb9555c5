using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Schemes;

namespace FastGfdm.Results;

/// <summary>
/// The weight of each point in an integral over the domain: its control volume. Points that have none share the part of the domain that
/// the others leave. A ghost has zero.
/// </summary>
internal sealed class VolumeShares
{
    private readonly ControlVolumes _cells;
    private readonly SystemRows _rows;
    private readonly bool _hasWalls;
    private readonly double _scale = 1;

    /// <summary>The share of a point on a wall whose volume is not built, over <c>h^d</c>.</summary>
    private readonly double _onWall;

    /// <summary>Collective.</summary>
    /// <param name="cells">Those of conservative rows are built.</param>
    /// <param name="rows">Strong ones have nominal volumes.</param>
    /// <param name="hasWalls">Whether the volumes along the walls are built too.</param>
    public VolumeShares(ControlVolumes cells, SystemRows rows, bool hasWalls)
    {
        (_cells, _rows, _hasWalls) = (cells, rows, hasWalls);
        if (!rows.HasLeastSquaresRows)
            return;

        // A flat wall leaves its point half of what a point within has.
        if (!hasWalls && Total(i => rows.Kinds[i] == RowKind.Strong ? Cube(i) : 0) is > 0 and double cubes)
            _onWall = 0.5 * Total(i => rows.Kinds[i] == RowKind.Strong ? rows.Volumes[i] : 0) / cubes;
        if (cells.Cloud.Domain is Domain domain && Total(i => IsNominal(i) ? this[i] : 0) is > 0 and double nominal)
            _scale = (domain.Measure - Total(i => IsNominal(i) ? 0 : this[i])) / nominal;
    }

    public double this[int point]
    {
        [MethodImpl(Simd.Inline)]
        get => _rows.Kinds[point] switch
        {
            RowKind.Strong => _scale * _rows.Volumes[point],
            RowKind.Ghost => 0,
            RowKind.Dirichlet when !_cells.Partition.Owns(_cells.Cloud, point) => 0,
            _ => IsNominal(point) ? _scale * _onWall * Cube(point) : _cells.Volumes[point],
        };
    }

    private bool IsNominal(int point) => _hasWalls ? _rows.Kinds[point] == RowKind.Strong : _rows.Kinds[point] != RowKind.Conservative;

    private double Cube(int point)
    {
        double h = _cells.Cloud.H[point];
        return _cells.Cloud.Dimension == 3 ? h * h * h : h * h;
    }

    private double Total(Func<int, double> term) =>
        _cells.Partition.Sum(_cells.Workers.Sum(_cells.Cloud.Count, SortedCloud.Grain, term, static (term, chunk) =>
        {
            double sum = 0;
            for (int i = chunk.Start; i < chunk.End; i++)
                sum += term(i);
            return sum;
        }));
}
