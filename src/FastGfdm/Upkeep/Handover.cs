namespace FastGfdm.Upkeep;

/// <summary>A share of what one point of a draft holds, which goes to another.</summary>
internal readonly record struct Gift(int From, int To, double Share);

/// <summary>
/// Plans how amounts such as mass and energy pass through an upkeep, so that their totals stay. A point that has gone leaves all to its
/// nearest neighbours, and a new one takes a share from each of its own. Matter crosses a jump of η only if its own side has no point near.
/// </summary>
internal sealed class Handover(Draft draft)
{
    /// <summary>The reach of the first search, in h. It holds a ring of neighbours.</summary>
    private const double FirstReach = 0.7;

    /// <summary>Beyond this many h, any point will do.</summary>
    private const double LastReach = 2;

    /// <summary>Values of η that differ by more than this factor belong to two materials.</summary>
    private const double SameMaterial = 1.5;

    private readonly List<int> _near = [];

    /// <summary>The gifts in the order in which they are made. Numbers are those of the draft.</summary>
    public Gift[] Plan(ReadOnlySpan<double> diffusivity, Inheritance[] inheritances)
    {
        double[] sides = new double[draft.Count];
        for (int i = 0; i < sides.Length; i++)
            sides[i] = diffusivity.IsEmpty ? 1 : diffusivity[i < draft.HostCount ? i : inheritances[i - draft.HostCount].Parent];

        List<Gift> gifts = [];
        for (int i = draft.HostCount; i < draft.Count; i++)
        {
            // With a share of 1 / (n + 1) from each of n equal neighbours, all end up equal.
            FindNeighbours(i, sides, draft.HostCount);
            foreach (int donor in _near)
                gifts.Add(new Gift(donor, i, 1.0 / (_near.Count + 1)));
        }
        for (int i = 0; i < draft.HostCount; i++)
        {
            if (draft[i].Role != Role.Gone)
                continue;
            FindNeighbours(i, sides, draft.Count);
            for (int k = 0; k < _near.Count; k++)
                gifts.Add(new Gift(i, _near[k], 1.0 / (_near.Count - k)));
        }
        return [.. gifts];
    }

    /// <summary>Leaves the nearest living points with numbers below a limit: one more than the dimension, or fewer.</summary>
    private void FindNeighbours(int point, double[] sides, int limit)
    {
        Point position = draft[point].Position;
        double h = draft.RadiusAt(draft.Domain.Contains(position) ? position : draft.Domain.Nearest(position).Position);
        bool IsApart(int j) => Math.Max(sides[j] / sides[point], sides[point] / sides[j]) > SameMaterial
            || (draft[point].Role != Role.Gone && draft.Domain.Separates(position, draft[j].Position, 0));

        _near.Clear();
        for (double reach = FirstReach * h; _near.Count == 0; reach *= 2)
        {
            draft.Within(position, reach, _near);
            bool isChoosy = reach <= LastReach * h;
            _near.RemoveAll(j => j >= limit || draft[j].Role == Role.Gone || (isChoosy && IsApart(j)));
        }
        _near.Sort((a, b) => ((draft[a].Position - position).LengthSquared,
            a).CompareTo(((draft[b].Position - position).LengthSquared, b)));
        int most = draft.Domain.Dimension + 1;
        if (_near.Count > most)
            _near.RemoveRange(most, _near.Count - most);
    }
}
