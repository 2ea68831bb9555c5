using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>The order in which <see cref="ThresholdIlu"/> takes the rows.</summary>
internal static class EliminationOrder
{
    /// <summary>
    /// Reverse Cuthill-McKee, begun at a row with a leak in each connected part. Every other row then has a neighbour that comes after
    /// it, which keeps its pivot from vanishing.
    /// </summary>
    public static int[] TowardsLeaks(WeightMatrix matrix)
    {
        int count = SlicedRows.Padded(matrix.Count), found = 0;
        (int[] order, bool[] isFound) = (new int[count], new bool[count]);
        for (int seed = 0; seed < count; seed++)
        {
            if (matrix.Leak[seed] != 0)
                Spread(seed);
        }
        for (int seed = 0; seed < count; seed++)
            Spread(seed);
        Array.Reverse(order);
        return order;

        void Spread(int seed)
        {
            int next = found;
            for (Visit(seed); next < found; next++)
            {
                foreach (int k in matrix.Rows.Row(order[next]))
                {
                    if (matrix.Rows.Values[k] != 0)
                        Visit(matrix.Rows.Columns[k]);
                }
            }
        }

        void Visit(int row)
        {
            if (!isFound[row])
                (order[found++], isFound[row]) = (row, true);
        }
    }
}
