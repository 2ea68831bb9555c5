namespace FastGfdm.IO.Csv;

/// <summary>Makes a cloud of a table's points, in the order of its rows.</summary>
internal sealed class CsvCloud
{
    /// <summary>So many make the parts' sizes agree to about 2%.</summary>
    private const int SamplesInPart = 2048;

    /// <summary>A sheet whose z spreads by less than this share of its size is flat but for the rounding of a turn or a shift.</summary>
    private const double FlatShare = 1e-12;

    private readonly CsvTable _table;
    private readonly Domain? _domain;

    /// <summary>Checks at once that the columns suit the domain, or can stand in for one.</summary>
    public CsvCloud(CsvTable table, Domain? domain)
    {
        (_table, _domain) = (table, domain);

        // Many programs export a plane with a constant z.
        CsvColumn? z = _table.Column("z")?.Complete();
        bool isFlat = z is null || z.Spread <= FlatShare * Math.Max(Axis("x").Spread, Axis("y").Spread);
        Dimension = _domain?.Dimension ?? (isFlat ? 2 : 3);
        if (Dimension == 3 && z is null)
            throw new InvalidInputException($"{_table.Path} has no column z, but the domain has three dimensions.");
        if (Dimension == 2 && !isFlat)
            throw new InvalidInputException($"{_table.Path} has points at several z, but the domain has two dimensions.");

        string[] normals = Dimension == 2 ? ["nx", "ny"] : ["nx", "ny", "nz"];
        if (_domain is null && Array.Find(normals, name => _table.Column(name) is null) is { } missing)
        {
            throw new InvalidInputException(
                $"{_table.Path} has no column {missing} and the problem has no [domain], so the boundary is unknown. "
                + $"Add a [domain] with a box, polygon or file; or add the columns {string.Join(", ", normals)}, "
                + "with the outward normal at boundary points and zeros elsewhere.");
        }
    }

    public int Dimension { get; }

    public CsvTable Table => _table;

    public ReadOnlySpan<double> X => Axis("x").Values;

    public ReadOnlySpan<double> Y => Axis("y").Values;

    public ReadOnlySpan<double> Z => Dimension == 3 ? Axis("z").Values : [];

    /// <summary>The box round the rows that are held.</summary>
    public Bounds Bounds => Enumerable.Range(0, _table.RowCount)
        .Aggregate(Bounds.Empty, (box, row) => box.Union(new Point(X[row], Y[row], Dimension == 3 ? Z[row] : 0)));

    /// <summary>Beside x and y, a capital H is some other quantity, such as a head or an enthalpy.</summary>
    private CsvColumn? RadiusColumn => _table.Names.Contains("h") || (_table.Names.Contains("H") && _table.Names.Contains("X"))
        ? _table.Column("h")!.Complete()
        : null;

    /// <summary>The cloud, with the radius from <paramref name="h"/>, else from the column h, else estimated.</summary>
    public PointCloud Create(Field? h, int threads = 0) => _domain is not null
        ? PointCloud.FromPoints(_domain, X, Y, Z, Radii(h), _table.Describe, threads)
        : PointCloud.FromNormals(X, Y, Z, Normal("nx"), Normal("ny"), Normal("nz"), Radii(h), _table.Describe, threads);

    /// <summary>
    /// Makes the table hold one of several compact parts of about equal size. Processes that each keep one have every row once between
    /// them, with no need to talk: they all cut by the same sample.
    /// </summary>
    /// <param name="part">The number of the part, from 0.</param>
    /// <param name="parts">The count of parts.</param>
    /// <param name="h">As for <see cref="Create"/>.</param>
    public void KeepPart(int part, int parts, Field? h)
    {
        (CsvColumn x, CsvColumn y, CsvColumn? z) = (Axis("x"), Axis("y"), Dimension == 3 ? Axis("z") : null);

        // The table keeps only the columns that have been asked for.
        _ = h is null ? RadiusColumn : null;

        // Multiples of the golden ratio spread evenly, and fall in step with no period of the rows, as a stride would on a lattice.
        ulong threshold = ulong.MaxValue / (ulong)(_table.RowsInFile / ((long)SamplesInPart * parts) + 1);
        _table.Keep(row => unchecked((ulong)row.Number * 0x9E3779B97F4A7C15) <= threshold);
        Bounds window = MedianCuts.Window([.. Positions()], part, parts);
        _table.Keep(row => window.Contains(new Point(x.Parse(row), y.Parse(row), z?.Parse(row) ?? 0)));
    }

    public ReadOnlySpan<double> Radii(Field? h)
    {
        if (h is null)
            return RadiusColumn is { } column ? column.Values : [];
        return Positions().Select((position, row) => h(new Site(position, row))).ToArray();
    }

    /// <summary>An interior point may leave its normal empty.</summary>
    public double[] Normal(string name) => name == "nz" && Dimension == 2
        ? []
        : Array.ConvertAll(_table.Column(name)!.Values.ToArray(), value => double.IsNaN(value) ? 0 : value);

    private CsvColumn Axis(string name) => _table.Column(name)!.Complete();

    private IEnumerable<Point> Positions()
    {
        (CsvColumn x, CsvColumn y, CsvColumn? z) = (Axis("x"), Axis("y"), Dimension == 3 ? Axis("z") : null);
        return Enumerable.Range(0, _table.RowCount).Select(row => new Point(x.Values[row], y.Values[row], z?.Values[row] ?? 0));
    }
}
