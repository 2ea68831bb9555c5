namespace FastGfdm.IO.Csv;

/// <summary>Makes a cloud of a table's points, in the order of its rows.</summary>
internal sealed class CsvCloud
{
    private readonly CsvTable _table;
    private readonly Domain? _domain;

    /// <summary>Checks at once that the columns suit the domain, or can stand in for one.</summary>
    public CsvCloud(CsvTable table, Domain? domain)
    {
        (_table, _domain) = (table, domain);

        // Many programs export a plane with a constant z.
        ReadOnlySpan<double> z = _table.Column("z") is { } column ? column.CompleteValues() : [];
        bool isFlat = z.IsEmpty || !z.ContainsAnyExcept(z[0]);
        Dimension = _domain?.Dimension ?? (isFlat ? 2 : 3);
        if (Dimension == 3 && z.IsEmpty)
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

    /// <summary>The cloud, with the radius from <paramref name="h"/>, else from the column h, else estimated.</summary>
    public PointCloud Create(Field? h, int threads = 0)
    {
        ReadOnlySpan<double> x = Coordinate("x"), y = Coordinate("y"), z = Dimension == 3 ? Coordinate("z") : [];
        ReadOnlySpan<double> radii = Radii(h, x, y, z);
        if (_domain is not null)
            return PointCloud.FromPoints(_domain, x, y, z, radii, _table.Describe, threads);
        double[] nx = Normal("nx"), ny = Normal("ny"), nz = Dimension == 3 ? Normal("nz") : [];
        return PointCloud.FromNormals(x, y, z, nx, ny, nz, radii, _table.Describe, threads);
    }

    public ReadOnlySpan<double> Radii(Field? h, ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z) =>
        h is null ? RadiusColumn() : Evaluate(h, x, y, z);

    public ReadOnlySpan<double> Coordinate(string name) => _table.Column(name)!.CompleteValues();

    /// <summary>An interior point may leave its normal empty.</summary>
    public double[] Normal(string name) =>
        Array.ConvertAll(_table.Column(name)!.Values.ToArray(), value => double.IsNaN(value) ? 0 : value);

    /// <summary>Beside x and y, a capital H is some other quantity, such as a head or an enthalpy.</summary>
    private ReadOnlySpan<double> RadiusColumn() => _table.Names.Contains("h") || (_table.Names.Contains("H") && _table.Names.Contains("X"))
        ? _table.Column("h")!.CompleteValues()
        : [];

    private static double[] Evaluate(Field field, ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z)
    {
        var values = new double[x.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = field(new Site(new Point(x[i], y[i], z.IsEmpty ? 0 : z[i]), i));
        return values;
    }
}
