using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Schemes;
using FastGfdm.Solving;

namespace FastGfdm;

/// <summary>
/// The discrete equations <c>A u = b</c> in the host's order of points. Each row is scaled by its point's volume. A Dirichlet point
/// has the row <c>u = value</c> and no other entry in its column. A body that nothing anchors has one point tied to zero.
/// </summary>
public sealed class LinearSystem
{
    private readonly double[] _rightHandSide, _leak;

    internal LinearSystem(DiscreteEquation system)
    {
        (SlicedRows rows, int[] host) = (system.Matrix.Rows, system.Cloud.HostIndex);
        var builder = new CsrBuilder(system.Cloud, rows.Count);
        for (int i = 0; i < rows.Count; i++)
        {
            double diagonal = system.Matrix.Leak[i];
            foreach (int position in rows.Row(i))
            {
                diagonal += rows.Values[position];
                if (rows.Values[position] != 0)
                    builder.Add(host[i], rows.Columns[position], -rows.Values[position]);
            }
            builder.Add(host[i], i, diagonal);
        }
        (Matrix, IsSymmetric) = (builder.Build(), system.Matrix.IsSymmetric);

        system.Cloud.ToHostOrder(system.Matrix.Leak, _leak = new double[rows.Count]);
        double[] sorted = system.RightHandSide[..rows.Count];
        system.Constraints.WriteDirichletValues(sorted);
        system.Cloud.ToHostOrder(sorted, _rightHandSide = new double[rows.Count]);
    }

    /// <summary><c>A</c>.</summary>
    public CsrMatrix Matrix { get; }

    /// <summary><c>b</c>.</summary>
    public ReadOnlySpan<double> RightHandSide => _rightHandSide;

    /// <summary>
    /// The exact sum of each row. At large jumps the rounding of the stored diagonal spoils the solution, so compute residuals as
    /// <c>b_i − leak_i u_i − Σ_j A_ij (u_j − u_i)</c>.
    /// </summary>
    public ReadOnlySpan<double> Leak => _leak;

    /// <summary>Whether <c>A</c> is symmetric up to rounding.</summary>
    public bool IsSymmetric { get; }
}
