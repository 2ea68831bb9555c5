using System.Globalization;
using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Schemes;

/// <summary>
/// The bodies with no Dirichlet, Robin or reaction term, where <c>u</c> is known only up to a constant. One point of each is pinned
/// so that the matrix is regular, the data are balanced, and the solution is shifted to zero mean.
/// </summary>
internal sealed class FloatingBodies(SortedCloud cloud, Partition all, SystemRows system, QuadratureError quadrature)
{
    private const int Anchored = -1, Unlabelled = int.MaxValue;

    /// <summary>An imbalance of this share of the data allows for a curved shape given as facets, and for rounded data.</summary>
    private const double RoundedShare = 1e-3;

    /// <summary>Data so rough that no cloud of this h could show this share of them to be missing get no benefit of the doubt.</summary>
    private const double MostMissingShare = 0.25;

    private readonly List<Body> _bodies = [];
    private int[] _parent = [], _labels = [];

    /// <summary>No imbalance is too large to take out of a body whose points all pass this test.</summary>
    public Predicate<int>? MayBeUnbalanced { get; set; }

    public bool Any => _bodies.Count > 0;

    /// <summary>The points of the bodies found so far.</summary>
    public IEnumerable<int> Points => _bodies.SelectMany(body => body.Points);

    public IEnumerable<string> Notes => _bodies.Select(body => string.Create(CultureInfo.InvariantCulture,
        $"{Describe(body)} has no Dirichlet, Robin or reaction term, so u is the solution with zero mean, from conservative rows; "
        + $"an imbalance of {body.Imbalance:G3} was taken out of its source"));

    public void Clear() => _bodies.Clear();

    /// <summary>Finds the bodies in the matrix as it stands. True if one of them has rows that are not conservative.</summary>
    public bool FindAnyNotConservative()
    {
        _bodies.Clear();
        if (cloud.Domain is { IsConvex: true } && all.Any(HasAnchor()))
            return false;

        JoinCoupledPoints();
        LabelBodies();

        // Every process lists every body, in the same order, though it may own none of its points.
        ILookup<int, int> members = Enumerable.Range(0, cloud.Count)
            .Where(i => system.HasRow(i) && _labels[i] != Anchored)
            .ToLookup(i => _labels[i]);
        var own = new Queue<int>([.. members.Select(body => body.Key).Order(), Unlabelled]);
        while ((int)-all.Max(-own.Peek()) is int label and not Unlabelled)
            _bodies.Add(new Body(label == own.Peek() ? [.. members[own.Dequeue()]] : []));
        return all.Any(_bodies.Exists(body => body.Points.Any(i => system.Kinds[i] != RowKind.Conservative)));
    }

    /// <summary>Ties the most strongly coupled point of each body to zero. With balanced data nothing flows through the tie.</summary>
    public void Pin()
    {
        SlicedRows rows = system.Matrix.Rows;
        double Coupling(int point)
        {
            double sum = 0;
            foreach (int position in rows.Row(point))
                sum += rows.Values[position];
            return sum;
        }

        foreach (Body body in _bodies)
        {
            int pin = body.Points.Length > 0 ? body.Points.MaxBy(Coupling) : -1;
            double strongest = all.Max(pin < 0 ? double.NegativeInfinity : Coupling(pin));
            int bid = pin >= 0 && Coupling(pin) == strongest ? Number(pin) : -1;
            body.Pin = all.Max(bid) == bid ? pin : -1;
            if (body.Pin >= 0)
                system.Matrix.Leak[pin] = strongest > 0 ? strongest : 1;

            Point place = body.Pin < 0 ? default : cloud[pin];
            body.Place = new Point(all.Sum(place.X), all.Sum(place.Y), all.Sum(place.Z));
            body.Volume = all.Sum(body.Points.Sum(point => system.Volumes[point]));
            if (!(body.Volume > 0))
                throw new InvalidInputException(
                    $"the point at {body.Place} has an empty cell; check the normals around it, or give a domain");
            body.IsWhole = !all.Any(body.Points.Length < Math.Min(cloud.Count, all.OwnedCount));
        }
    }

    /// <summary>Takes each body's imbalance out of its source, evenly. Refuses one that quadrature error does not explain.</summary>
    public void Balance(double[] rhs)
    {
        if (!Any)
            return;
        quadrature.Prepare();
        foreach (Body body in _bodies)
        {
            double imbalance = 0, gross = 0, allowed = 0;
            foreach (int point in body.Points)
            {
                imbalance += rhs[point];
                gross += Math.Abs(rhs[point]);
                allowed += quadrature.At(point);
            }
            imbalance = all.Sum(imbalance);
            gross = all.Sum(gross);
            allowed = all.Sum(allowed);
            bool isExcused = MayBeUnbalanced is not null && Array.TrueForAll(body.Points, MayBeUnbalanced);
            if (!isExcused && Math.Abs(imbalance) > Math.Min(allowed + RoundedShare * gross, MostMissingShare * gross))
            {
                throw new InvalidInputException(string.Create(CultureInfo.InvariantCulture,
                    $"{Describe(body)} has no Dirichlet, Robin or reaction term, so its source and inflows must add up to zero, but their "
                    + $"imbalance is {imbalance:G6} ({100 * Math.Abs(imbalance) / gross:F1}% of them); balance them, or fix u somewhere, "
                    + $"or set method.remove_mean"));
            }
            body.Imbalance = imbalance;
        }
        RemoveImbalance(rhs);
    }

    /// <summary>Takes out of a right-hand side or a residual what <see cref="Balance"/> found.</summary>
    public void RemoveImbalance(double[] rhs)
    {
        foreach (Body body in _bodies)
        {
            foreach (int point in body.Points)
                rhs[point] -= body.Imbalance * (system.Volumes[point] / body.Volume);
        }
    }

    public void ShiftToPins(double[] u)
    {
        foreach (Body body in _bodies)
            body.Subtract(u, all.Sum(body.Pin < 0 ? 0 : u[body.Pin]));
    }

    public void ShiftToZeroMean(double[] u)
    {
        foreach (Body body in _bodies)
        {
            double integral = 0;
            foreach (int point in body.Points)
                integral += system.Volumes[point] * u[point];
            body.Subtract(u, all.Sum(integral) / body.Volume);
        }
    }

    private string Describe(Body body) => body.IsWhole
        ? "the problem"
        : $"the body that holds {(body.Points.Length > 0 ? cloud.Describe(body.Points[0]) : body.Place)}";

    private int Number(int point) => all.FirstNumber + cloud.HostIndex[point];

    /// <summary>Gives each point the least number in its body, or <see cref="Anchored"/>. A round crosses one process.</summary>
    private void LabelBodies()
    {
        int count = cloud.Count;
        Buffers.Reserve(ref _labels, count);
        for (int i = 0; i < count; i++)
            _labels[i] = !system.HasRow(i) ? Unlabelled : system.Matrix.Leak[i] != 0 ? Anchored : Number(i);

        bool changed;
        do
        {
            changed = false;
            all.Exchange(_labels);
            for (int i = 0; i < count; i++)
                changed |= Lower(Root(i), _labels[i]);
            for (int i = 0; i < count; i++)
                changed |= Lower(i, _labels[Root(i)]);
        }
        while (all.Any(changed));
    }

    /// <summary>True if it lowers the label of a point that has its row here.</summary>
    private bool Lower(int point, int label)
    {
        bool lowers = label < _labels[point];
        _labels[point] = Math.Min(label, _labels[point]);
        return lowers && system.HasRow(point);
    }

    [MethodImpl(Simd.Hot)]
    private bool HasAnchor()
    {
        for (int i = 0; i < cloud.Count; i++)
        {
            if (system.HasRow(i) && system.Matrix.Leak[i] != 0)
                return true;
        }
        return false;
    }

    [MethodImpl(Simd.Hot)]
    private void JoinCoupledPoints()
    {
        SlicedRows rows = system.Matrix.Rows;
        Buffers.Reserve(ref _parent, rows.Count);
        for (int i = 0; i < rows.Count; i++)
            _parent[i] = i;
        for (int i = 0; i < rows.Count; i++)
        {
            int root = Root(i);
            foreach (int position in rows.Row(i))
            {
                int j = rows.Columns[position];
                if (_parent[j] == root || rows.Values[position] == 0)
                    continue;
                int other = Root(j);
                root = _parent[Math.Max(root, other)] = Math.Min(root, other);
            }
        }
    }

    private int Root(int point)
    {
        while (_parent[point] != point)
            point = _parent[point] = _parent[_parent[point]];
        return point;
    }

    private sealed class Body(int[] points)
    {
        public int[] Points { get; } = points;

        /// <summary>−1 if another process owns it.</summary>
        public int Pin { get; set; }

        public Point Place { get; set; }

        public bool IsWhole { get; set; }

        public double Volume { get; set; }

        public double Imbalance { get; set; }

        public void Subtract(double[] u, double shift)
        {
            foreach (int point in Points)
                u[point] -= shift;
        }
    }
}
