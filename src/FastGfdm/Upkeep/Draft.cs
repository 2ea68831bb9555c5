using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Upkeep;

/// <summary>A point of a <see cref="Draft"/>.</summary>
internal record struct Member(Point Position, double H, Role Role, int Wall);

/// <summary>The cloud while it is being mended: the host's points under their own numbers, and then the new ones.</summary>
internal sealed class Draft(Spacing spacing, Workers workers)
{
    /// <summary>A point this close to the boundary, on either side and as a multiple of h, is moved onto it.</summary>
    private const double Snap = 0.125;

    /// <summary>A point this close to a corner or an edge, as a multiple of h, lies on it.</summary>
    private const double Contact = 1e-6;

    /// <summary>The points in a thread's chunk: enough work to hide the cost of handing it out.</summary>
    private const int SettleGrain = 1024, ThinGrain = 2048;

    private readonly GrowingTree _tree = new();
    private readonly PerWorker<List<int>> _near = new(workers, () => []);
    private readonly List<int> _found = [];
    private Member[] _members = [];
    private bool[] _crowded = [];

    public Outline Outline { get; private set; } = null!;

    public Domain Domain => Outline.Domain;

    public int Count => _tree.Count;

    public int HostCount { get; private set; }

    /// <summary>Twice the most that h may change along a unit of length.</summary>
    public double Slope => spacing.Varying is null ? 0 : 1;

    public ref readonly Member this[int number] => ref _members[number];

    /// <summary>Takes the host's points, and settles those that have left the domain or crowd its boundary.</summary>
    public void Load(Outline outline, ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z)
    {
        (Outline, HostCount) = (outline, x.Length);
        Buffers.Reserve(ref _members, HostCount + 1);
        for (int i = 0; i < HostCount; i++)
            _members[i].Position = new Point(x[i], y[i], z.IsEmpty ? 0 : z[i]);
        workers.For(HostCount, SettleGrain, chunk =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                _members[i] = Settle(i, _members[i].Position);
        });

        _tree.Reset(Domain.Bounds);
        foreach (ref Member member in _members.AsSpan(0, HostCount))
        {
            if (member.Role == Role.Surface)
                (member.Role, member.Wall) = outline.Classify(member.Position, member.Wall, Contact * member.H);
            _tree.Add(member.Position);
        }
    }

    /// <summary>h at a position, or at the nearest place in the domain.</summary>
    public double RadiusAt(Point position) =>
        spacing.At(spacing.Varying is null || Domain.Contains(position) ? position : Domain.Nearest(position).Position);

    /// <summary>Replaces the list's contents with the points within a radius, removed ones too.</summary>
    public void Within(Point centre, double radius, List<int> found) => _tree.Within(centre, radius, found);

    public void Add(Member member)
    {
        // A step adds few points, so the array grows by a quarter only.
        if (Count == _members.Length)
            Array.Resize(ref _members, Count + Count / 4 + 16);
        _members[Count] = member;
        _tree.Add(member.Position);
    }

    /// <summary>Gives each corner a point: the host's if there is one, else a new one.</summary>
    public void OccupyCorners()
    {
        foreach ((Point position, int wall) in Outline.Corners)
        {
            double h = RadiusAt(position);
            Within(position, Math.Max(Contact * h, Domain.Tolerance), _found);
            if (_found.Count == 0)
                Add(new Member(position, h, Role.Corner, wall));
            else
                _members[_found.Min()] = _members[_found.Min()] with { Role = Role.Corner, Wall = wall };
        }
    }

    /// <summary>Removes each point of a role that is within r_min of one that comes before it, by role and then by number.</summary>
    public void Thin(Role role)
    {
        Buffers.Reserve(ref _crowded, HostCount);
        workers.For(HostCount, ThinGrain, chunk =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                _crowded[i] = _members[i].Role == role && GivesWay(i, _near[chunk]);
        });

        // The point that crowded one may itself be gone by now.
        for (int i = 0; i < HostCount; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            if (_crowded[i] && GivesWay(i, _found))
                _members[i].Role = Role.Gone;
        }
    }

    /// <summary>Some of the points, with a multiple of their h.</summary>
    public PointCloud ToCloud(int[] numbers, double widening = 1)
    {
        double[] Column(Func<Member, double> value) => Array.ConvertAll(numbers, number => value(_members[number]));
        double[] z = Domain.Dimension == 3 ? Column(member => member.Position.Z) : [];
        double[] h = spacing.Varying is null ? [widening * spacing.Constant] : Column(member => widening * member.H);
        return PointCloud.FromPoints(
            Domain, Column(member => member.Position.X), Column(member => member.Position.Y), z, h, threads: workers.Count);
    }

    private Member Settle(int number, Point position)
    {
        if (!position.IsFinite)
            throw InvalidInputException.Because($"point {number} at {position}: a coordinate is not a finite number");
        double h = RadiusAt(position);
        int facet = Domain.NearestWithin(position, Snap * h);
        if (facet < 0)
            return new Member(position, h, Domain.Contains(position) ? Role.Interior : Role.Gone, WallTable.None);
        Point foot = Domain.Facets[facet].Closest(position);
        return (foot - position).Length <= Domain.Tolerance
            ? new Member(position, h, Role.Surface, facet)
            : new Member(foot, RadiusAt(foot), Role.Surface, facet);
    }

    [MethodImpl(Simd.Hot)]
    private bool GivesWay(int number, List<int> near)
    {
        ref readonly Member member = ref _members[number];

        // The larger h of two points counts, and the other's may be larger by the slope times their distance.
        double reach = Packing.MinDistance * member.H / (1 - Packing.MinDistance * Slope);
        Within(member.Position, reach, near);
        foreach (int j in near)
        {
            ref readonly Member other = ref _members[j];
            if (other.Role > member.Role || (other.Role == member.Role && j >= number))
                continue;
            double distance = (other.Position - member.Position).Length;
            if (distance < Packing.MinDistance * Math.Max(member.H, other.H)
                && (distance <= Domain.Tolerance || !Outline.AreApart(member.Wall, other.Wall)))
                return true;
        }
        return false;
    }
}
