using System.Numerics.Tensors;
using FastGfdm.Linear;

namespace FastGfdm.Tests.Solving;

/// <summary>
/// Banded elimination on weights and leaks, after Grassmann, Taksar and Heyman. For an M-matrix and a right-hand side of one sign it
/// only adds, multiplies and divides positive numbers, so every value of u is accurate to rounding at any contrast.
/// </summary>
internal static class SubtractionFreeSolve
{
    public static double[] Solve(WeightMatrix matrix, double[] rightHandSide, Func<int, double> bandOrder)
    {
        int n = matrix.Count, band = 0;
        int[] order = [.. Enumerable.Range(0, n).OrderBy(bandOrder)], rank = new int[n];
        for (int r = 0; r < n; r++)
            rank[order[r]] = r;
        List<(int Row, int Column, double Weight)> entries = [];
        for (int i = 0; i < n; i++)
        {
            foreach (int k in matrix.Rows.Row(i))
            {
                entries.Add((rank[i], rank[matrix.Rows.Columns[k]], matrix.Rows.Values[k]));
                band = Math.Max(band, Math.Abs(entries[^1].Row - entries[^1].Column));
            }
        }

        double[][] weights = [.. order.Select(_ => new double[2 * band + 1])];
        entries.ForEach(entry => weights[entry.Row][band + entry.Column - entry.Row] = entry.Weight);
        double[] leak = [.. order.Select(i => matrix.Leak[i])], b = [.. order.Select(i => rightHandSide[i])], pivots = new double[n];
        for (int k = 0; k < n; k++)
        {
            Span<double> ahead = weights[k].AsSpan(band + 1);
            pivots[k] = leak[k] + TensorPrimitives.Sum<double>(ahead);
            for (int i = k + 1; i < Math.Min(n, k + band + 1); i++)
            {
                double share = weights[i][band + k - i] / pivots[k];
                Span<double> target = weights[i].AsSpan(band + k + 1 - i, band);
                if (share != 0)
                    TensorPrimitives.MultiplyAdd(ahead, share, target, target);
                (leak[i], b[i]) = (leak[i] + share * leak[k], b[i] + share * b[k]);
            }
        }

        double[] u = new double[n + band];
        for (int k = n - 1; k >= 0; k--)
            u[k] = (b[k] + TensorPrimitives.Dot<double>(weights[k].AsSpan(band + 1), u.AsSpan(k + 1, band))) / pivots[k];
        return [.. rank.Select(r => u[r])];
    }
}
