using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Schemes;

/// <summary>Finds the places on the boundary that strong rows would get wrong.</summary>
internal sealed class WallSurvey(SortedCloud cloud, Workers workers)
{
    /// <summary>A wall that turns outwards by more than 3° within a neighbourhood is re-entrant there.</summary>
    private const double ReentrantSine = 0.05;

    public void Mark(Findings[] findings, SlicedRows neighbours, List<int> boundaryPoints)
    {
        workers.For(cloud.Domain is { IsConvex: true } ? 0 : boundaryPoints.Count, 1024, chunk =>
        {
            for (int b = chunk.Start; b < chunk.End; b++)
                findings[boundaryPoints[b]] |= IsReentrant(boundaryPoints[b], neighbours) ? Findings.Reentrant : Findings.None;
        });

        if (cloud.Domain is not Domain domain || cloud.Cloud.IsGenerated)
            return;
        workers.For(cloud.SliceCount, SortedCloud.SliceGrain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                if (!cloud.MayTouchWall(slice))
                    continue;
                for (int i = slice * SlicedRows.Height; i < (slice + 1) * SlicedRows.Height; i++)
                    findings[i] |= !cloud.IsBoundary[i] && IsNearestToWall(i, domain, neighbours) ? Findings.Exposed : Findings.None;
            }
        });
    }

    private bool IsReentrant(int point, SlicedRows neighbours)
    {
        Point normal = cloud.Normal(point);
        foreach (int position in neighbours.Row(point))
        {
            Point offset = cloud[neighbours.Columns[position]] - cloud[point];
            if (Point.Dot(offset, normal) > ReentrantSine * offset.Length)
                return true;
        }
        return false;
    }

    private bool IsNearestToWall(int point, Domain domain, SlicedRows neighbours)
    {
        int facet = domain.NearestWithin(cloud[point], 0.5 * cloud.H[point]);
        if (facet < 0)
            return false;
        Point foot = domain.Facets[facet].Closest(cloud[point]);
        foreach (int position in neighbours.Row(point))
        {
            if ((cloud[neighbours.Columns[position]] - foot).LengthSquared < (cloud[point] - foot).LengthSquared)
                return false;
        }
        return true;
    }
}
