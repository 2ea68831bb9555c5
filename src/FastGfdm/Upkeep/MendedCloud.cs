using FastGfdm.Upkeep;

namespace FastGfdm;

/// <summary>A cloud after <see cref="CloudUpkeep.Mend"/>, and the way from the host's old arrays to new ones. It never changes.</summary>
public sealed class MendedCloud
{
    private readonly int[] _origins;
    private readonly Inheritance[] _inheritances;
    private readonly Gift[] _gifts;

    internal MendedCloud(PointCloud cloud, int hostCount, ReadOnlySpan<int> kept, Inheritance[] inheritances, Gift[] gifts)
    {
        (Cloud, Removed, _inheritances, _gifts) = (cloud, hostCount - kept.Length, inheritances, gifts);
        _origins = [.. kept, .. inheritances.Select(inheritance => inheritance.Parent)];
    }

    /// <summary>The points that were kept, in their old order, and then the new ones.</summary>
    public PointCloud Cloud { get; }

    /// <summary>The number of new points.</summary>
    public int Added => _inheritances.Length;

    /// <summary>The number of points that were merged into another, or had left the domain.</summary>
    public int Removed { get; }

    /// <summary>For a kept point its old number, and for a new point that of its parent: the nearest kept point in sight.</summary>
    public ReadOnlySpan<int> Origins => _origins;

    /// <summary>Carries over values that must never be blended, such as η. A new point takes its parent's.</summary>
    /// <typeparam name="T">The type of the values.</typeparam>
    /// <param name="values">One value for each of the old points.</param>
    public T[] Copy<T>(ReadOnlySpan<T> values)
    {
        PointCloud.RequireLength("the field", values.Length, Cloud.Count - Added + Removed);
        var carried = new T[Cloud.Count];
        for (int i = 0; i < carried.Length; i++)
            carried[i] = values[_origins[i]];
        return carried;
    }

    /// <summary>
    /// Carries over what each point holds, such as its mass or its energy, so that the total stays. A point that was removed leaves it
    /// to its nearest neighbours, and a new one takes a share of theirs. The ratio of two such amounts stays within its old range.
    /// </summary>
    /// <param name="amounts">One amount for each of the old points.</param>
    public double[] Share(ReadOnlySpan<double> amounts)
    {
        PointCloud.RequireLength("the field", amounts.Length, Cloud.Count - Added + Removed);
        double[] held = [.. amounts, .. new double[Added]];
        foreach ((int from, int to, double share) in _gifts)
        {
            double gift = share * held[from];
            (held[from], held[to]) = (held[from] - gift, held[to] + gift);
        }
        double[] carried = Copy<double>(held.AsSpan(0, amounts.Length));
        held.AsSpan(amounts.Length).CopyTo(carried.AsSpan(Cloud.Count - Added));
        return carried;
    }

    /// <summary>
    /// Carries over a field that is smooth on each side of the jumps of η. A kept point keeps its value. A new point takes a quadratic
    /// fit to the points on its parent's side, held between their least and largest value.
    /// </summary>
    /// <param name="values">One value for each of the old points.</param>
    public double[] Interpolate(ReadOnlySpan<double> values)
    {
        double[] carried = Copy(values);
        for (int k = 0; k < Added; k++)
            carried[Cloud.Count - Added + k] = _inheritances[k].Apply(values);
        return carried;
    }
}
