using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>Decides which row each point gets, from what its strong row showed.</summary>
internal sealed class RowSelector(SortedCloud cloud, SchemeSettings settings, Workers workers, Partition partition)
{
    /// <summary>
    /// Where η exceeds its least value by more than this, the rounding of <c>u</c> drives flows that rival the true ones. Conservative
    /// rows cancel those exactly, so the hybrid scheme uses no others there.
    /// </summary>
    public const double ExtremeContrast = 1e11;

    /// <summary>
    /// Even clouds have under 2% of points whose neighbours give no dominant row. With more than this share, strong rows are scattered
    /// among conservative ones: they gain no accuracy, and multigrid slows down or stalls on the mixture.
    /// </summary>
    private const double MostUnevenShare = 0.05;

    private const int Height = SlicedRows.Height;
    private const Findings NoStrongRow = Findings.Degenerate | Findings.Exposed;

    private readonly WallSurvey _walls = new(cloud, workers);

    /// <summary>Whether the hybrid scheme keeps no strong row, however even the cloud is.</summary>
    public bool KeepsNoStrongRow { get; set; }

    /// <summary>Switches strong rows to other kinds, as the scheme demands.</summary>
    public void Switch(RowKind[] kinds, Findings[] findings, SlicedRows neighbours, BoundaryConditions conditions, double[] diffusivity,
        double least)
    {
        // σ counts at interior points only.
        foreach (int point in conditions.Points)
            findings[point] &= ~Findings.NotDominant;
        _walls.Mark(findings, neighbours, conditions.Points);
        foreach (int point in conditions.HeldInnerPoints)
            findings[point] = Findings.Reentrant;
        findings.AsSpan(cloud.Count..cloud.PaddedCount).Clear();
        partition.Exchange(findings);

        Findings triggers = settings.Scheme switch
        {
            Scheme.Strong => Findings.None,
            Scheme.Hybrid => Findings.NotDominant | Findings.Jump | Findings.Reentrant,
            _ => Findings.NotDominant,
        };

        // Beside a jump or a re-entrant corner the discrete u is rough, and strong rows lose flux: so the neighbours switch too.
        bool hybrid = settings.Scheme == Scheme.Hybrid, spreads = hybrid || settings.Scheme == Scheme.Conservative;
        bool switchesAll = hybrid && (KeepsNoStrongRow || IsUneven(findings));
        double extreme = hybrid ? ExtremeContrast * least : double.PositiveInfinity;
        workers.For(cloud.SliceCount, 4 * SortedCloud.SliceGrain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                uint beside = spreads ? LanesBeside(triggers, neighbours, findings, slice) : 0;
                for (int lane = 0, i = slice * Height; lane < Height; lane++, i++)
                {
                    if (kinds[i] != RowKind.Strong)
                        continue;
                    bool boundary = cloud.IsBoundary[i];
                    if (switchesAll || (findings[i] & (triggers | NoStrongRow)) != 0 || diffusivity[i] > extreme || (boundary && hybrid)
                        || ((beside >> lane & 1) != 0 && (!boundary || settings.ConservativeNeumann)))
                        kinds[i] = RowKind.Conservative;
                    else if (boundary)
                        kinds[i] = RowKind.NormalDerivative;
                }
            }
        });
    }

    /// <summary>Whether a host's cloud is too uneven for strong rows, judged away from walls and jumps. Collective.</summary>
    [MethodImpl(Simd.Hot)]
    private bool IsUneven(Findings[] findings)
    {
        int judged = 0, uneven = 0;
        int count = cloud.Cloud.IsGenerated ? 0 : cloud.Count;
        for (int i = 0; i < count; i++)
        {
            bool isDegenerate = (findings[i] & Findings.Degenerate) != 0;
            if (cloud.IsBoundary[i] || !partition.Owns(cloud, i) || ((findings[i] & Findings.Jump) != 0 && !isDegenerate))
                continue;
            judged++;
            uneven += isDegenerate || (findings[i] & Findings.NotDominant) != 0 ? 1 : 0;
        }
        return partition.Sum(uneven) > MostUnevenShare * partition.Sum(judged);
    }

    [MethodImpl(Simd.Hot)]
    private static uint LanesBeside(Findings triggers, SlicedRows neighbours, Findings[] findings, int slice)
    {
        ReadOnlySpan<int> columns = neighbours.Columns.AsSpan(neighbours.Start[slice], neighbours.Width[slice] * Height);
        uint lanes = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            if ((findings[columns[k]] & triggers) != 0)
                lanes |= 1u << (k & (Height - 1));
        }
        return lanes;
    }
}
