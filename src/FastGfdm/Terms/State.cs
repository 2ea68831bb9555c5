using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary>
/// <c>u</c> in every volume as a double-double, <c>High + Low</c>, with the given values at Dirichlet points and the owners' at ghosts.
/// Where η is huge, a flow is η times a difference that lies below the rounding of one double.
/// </summary>
internal readonly record struct State(double[] High, double[] Low)
{
    /// <summary><c>u_j − u_i</c>, with all its digits. Build every flux from such differences.</summary>
    [MethodImpl(Simd.Inline)]
    public double Difference(int j, int i) => High[j] - High[i] + (Low[j] - Low[i]);

    /// <summary>Adds a step by Knuth's two-sum, which leaves in the low part exactly what the high part cannot hold.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(double[] step, Chunk rows)
    {
        for (int i = rows.Start; i < rows.End; i++)
            Add(i, step[i]);
    }

    [MethodImpl(Simd.Inline)]
    public void Add(int i, double step)
    {
        double small = Low[i] + step;
        double sum = High[i] + small;
        double taken = sum - High[i];
        Low[i] = High[i] - (sum - taken) + (small - taken);
        High[i] = sum;
    }
}
