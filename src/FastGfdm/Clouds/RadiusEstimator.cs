using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>Chooses each point's <c>h</c> so that it has about as many neighbours as a point of a generated cloud.</summary>
internal static class RadiusEstimator
{
    /// <summary>Keeps a whole shell of a lattice inside, though its coordinates are rounded.</summary>
    private const double Margin = 1.01;

    public static double[] Estimate(PointCloud points, Workers workers)
    {
        if (points.Count == 1)
            return [points.Domain?.Bounds.Size.Length ?? 1];
        var cloud = new SortedCloud(workers);
        cloud.Load(points, allowsDuplicates: true);
        int wanted = Math.Min(cloud.Dimension == 2 ? 18 : 48, cloud.Count - 1);

        double[] radii = new double[cloud.Count];
        workers.For(cloud.Count, 1024, chunk =>
        {
            List<int> found = [];
            List<double> distances = [];
            int other = chunk.Start > 0 ? chunk.Start - 1 : 1;
            double radius = (cloud[chunk.Start] - cloud[other]).Length;
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                // The last point is close by, so its radius is a good first try.
                do
                    cloud.Tree.Within(cloud[i], radius = Math.Max(1.15 * radius, 1e-300), found);
                while (found.Count <= wanted);

                distances.Clear();
                foreach (int j in found)
                    distances.Add((cloud[j] - cloud[i]).Length);
                CollectionsMarshal.AsSpan(distances).Sort();
                radius = distances[wanted];
                if (!(radius > 0))
                    throw new InvalidInputException(
                        $"{cloud.Describe(i)} is too close to its neighbours to tell them apart; scale the coordinates up");
                radii[cloud.HostIndex[i]] = Margin * radius;
            }
        });
        return radii;
    }
}
