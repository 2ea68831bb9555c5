using FastGfdm.Linear;

namespace FastGfdm.Tests.Linear;

/// <summary>The exact discrete solution: textbook elimination with a stored diagonal, in arithmetic of 32 digits.</summary>
internal static class ExtendedSolve
{
    public static double[] Solve(WeightMatrix matrix, double[] rhs)
    {
        int n = matrix.Count;
        Wide[][] a = [.. Enumerable.Range(0, n).Select(_ => new Wide[n + 1])];
        for (int i = 0; i < n; i++)
        {
            (a[i][i], a[i][n]) = (new Wide(matrix.Leak[i], 0), new Wide(rhs[i], 0));
            foreach (int k in matrix.Rows.Row(i))
            {
                a[i][i] -= new Wide(-matrix.Rows.Values[k], 0);
                a[i][matrix.Rows.Columns[k]] -= new Wide(matrix.Rows.Values[k], 0);
            }
        }

        for (int k = 0; k < n; k++)
        {
            int[] columns = [.. Enumerable.Range(k + 1, n - k).Where(j => a[k][j].High != 0)];
            foreach (Wide[] row in a.Skip(k + 1).Where(row => row[k].High != 0))
            {
                Wide factor = row[k] / a[k][k];
                foreach (int j in columns)
                    row[j] -= factor * a[k][j];
            }
        }

        for (int k = n - 1; k >= 0; k--)
        {
            a[k][n] /= a[k][k];
            foreach (Wide[] row in a.Take(k).Where(row => row[k].High != 0))
                row[n] -= row[k] * a[k][n];
        }
        return [.. a.Select(row => row[n].High)];
    }

    /// <summary>The largest error over the largest exact value.</summary>
    public static double Error(double[] u, double[] exact) =>
        exact.Zip(u, (x, y) => Math.Abs(x - y)).Aggregate(Math.Max) / exact.Max(Math.Abs);

    /// <summary>The unevaluated sum of two doubles.</summary>
    private readonly record struct Wide(double High, double Low)
    {
        public static Wide operator -(Wide a, Wide b)
        {
            Wide high = Sum(a.High, -b.High), low = Sum(a.Low, -b.Low), partial = Sum(high.High, high.Low + low.High);
            return Sum(partial.High, partial.Low + low.Low);
        }

        public static Wide operator *(Wide a, Wide b)
        {
            double product = a.High * b.High;
            return Sum(product, Math.FusedMultiplyAdd(a.High, b.High, -product) + (a.High * b.Low + a.Low * b.High));
        }

        public static Wide operator /(Wide a, Wide b)
        {
            double first = a.High / b.High;
            return Sum(first, (a - b * new Wide(first, 0)).High / b.High);
        }

        private static Wide Sum(double a, double b)
        {
            double sum = a + b, fromB = sum - a;
            return new Wide(sum, a - (sum - fromB) + (b - fromB));
        }
    }
}
