using FastGfdm.IO.Csv;

namespace FastGfdm.IO.Problems;

/// <summary>The state in a result's CSV, from which a run goes on. Its points are found by their positions, in any order.</summary>
internal sealed class Restart
{
    private readonly string _path;
    private readonly Dictionary<Point, (double U, double Liquid)> _states = [];

    public Restart(string path)
    {
        _path = path;
        CsvTable table = CsvTable.Read(path);
        double[]? Column(string name) => table.Column(name)?.Complete().Values.ToArray();
        (double[] x, double[] y, double[]? z) = (Column("x")!, Column("y")!, Column("z"));
        double[] u = Column("u_cell") ?? Column("u") ?? throw new InvalidInputException($"{path} has no column u; give a result's CSV.");
        double[]? liquid = Column("liquid");
        for (int row = 0; row < u.Length; row++)
            _states[new Point(x[row], y[row], z?[row] ?? 0)] = (u[row], liquid?[row] ?? 0);
        Time = Column("time")?.FirstOrDefault();
    }

    /// <summary>Null for a steady result.</summary>
    public double? Time { get; }

    public double U(Site site) => At(site).U;

    public double Liquid(Site site) => At(site).Liquid;

    private (double U, double Liquid) At(Site site) => _states.TryGetValue(site.Position, out (double, double) state)
        ? state
        : throw new InvalidInputException(
            $"{_path} has no point at {site.Position}; a run goes on from a result only with the same domain, materials and [cloud]");
}
