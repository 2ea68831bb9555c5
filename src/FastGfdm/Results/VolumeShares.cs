using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Schemes;

namespace FastGfdm.Results;

/// <summary>
/// The weight of each point in an integral over the domain: its control volume. Strong rows have none, and share the part of the domain
/// that the others leave. A ghost has zero.
/// </summary>
internal sealed class VolumeShares
{
    private readonly ControlVolumes _cells;
    private readonly SystemRows _rows;
    private readonly double _scale = 1;

    /// <summary>The volumes along the walls must be built. Collective.</summary>
    public VolumeShares(ControlVolumes cells, SystemRows rows)
    {
        (_cells, _rows) = (cells, rows);
        if (!rows.HasLeastSquaresRows || cells.Cloud.Domain is not Domain domain)
            return;
        (double exact, double nominal) = (Total(ofStrongRows: false), Total(ofStrongRows: true));
        if (nominal > 0)
            _scale = (domain.Measure - exact) / nominal;
    }

    public double this[int point]
    {
        [MethodImpl(Simd.Inline)]
        get => _rows.Kinds[point] switch
        {
            RowKind.Strong => _scale * _rows.Volumes[point],
            RowKind.Ghost => 0,
            RowKind.Dirichlet when !_cells.Partition.Owns(_cells.Cloud, point) => 0,
            _ => _cells.Volumes[point],
        };
    }

    private double Total(bool ofStrongRows) => _cells.Partition.Sum(_cells.Workers.Sum(
        _cells.Cloud.Count, SortedCloud.Grain, (Shares: this, ofStrongRows), [MethodImpl(Simd.Hot)] static (s, chunk) =>
        {
            double sum = 0;
            for (int i = chunk.Start; i < chunk.End; i++)
                sum += s.Shares._rows.Kinds[i] == RowKind.Strong == s.ofStrongRows ? s.Shares[i] : 0;
            return sum;
        }));
}
