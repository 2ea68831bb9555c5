using System.Numerics.Tensors;
using FastGfdm.Clouds;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>What fixes <c>u</c> apart from the rows: the values at Dirichlet points, and the zero mean of each floating body.</summary>
internal sealed class Constraints(
    SortedCloud cloud, Partition partition, BoundaryConditions conditions, WallLinks links, FloatingBodies floating)
{
    public FloatingBodies Floating => floating;

    /// <summary>The largest Dirichlet value, against which an error in <c>u</c> may also be measured.</summary>
    public double DirichletScale()
    {
        ReadOnlySpan<double> values = links.Values[..conditions.DirichletPoints.Count];
        return partition.Max(values.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(values)));
    }

    /// <summary>Turns a guess at <c>u</c> into one at the matrix's unknowns, which are zero at Dirichlet and pinned points.</summary>
    public void ToUnknowns(double[] u)
    {
        floating.ShiftToPins(u);
        foreach (int point in conditions.DirichletPoints)
            u[point] = 0;
        u.AsSpan(cloud.Count..cloud.PaddedCount).Clear();
    }

    /// <summary>Turns the matrix's unknowns into <c>u</c>, at the ghosts too.</summary>
    public void FromUnknowns(double[] u)
    {
        floating.ShiftToZeroMean(u);
        partition.Exchange(u);
        WriteDirichletValues(u);
    }

    public void WriteDirichletValues(double[] values)
    {
        for (int place = 0; place < conditions.DirichletPoints.Count; place++)
            values[conditions.DirichletPoints[place]] = links.Values[place];
    }
}
