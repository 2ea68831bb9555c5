using System.Globalization;
using FastGfdm.IO.Csv;

namespace FastGfdm.IO.Tests.Csv;

/// <summary>Tables as other programs export them. In the pattern of a row, 0 to 2 are x to z, 3 is k, 4 counts, and 5 to 7 are n.</summary>
public sealed class CsvExportTests : IDisposable
{
    private const int Side = 5;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Node Number\tX Location (m)\tY Location (m)\tZ Location (m)\tk (W/m)", "{4}\t{0}\t{1}\t{2}\t{3}")] // ANSYS
    [InlineData("Node Number   X Location (m)   Y Location (m)   Z Location (m)   k", "{4} {0} {1} {2} {3}")]
    [InlineData("nodenumber,    x-coordinate,    y-coordinate,    z-coordinate, k", "{4}, {0:E9}, {1:E9}, {2:E9}, {3}")] // Fluent
    [InlineData("cellnumber x-coordinate y-coordinate z-coordinate k x-coordinate", "  {4} {0} {1} {2} {3} {0}")]
    [InlineData("[Name]\nPlane 1\n\n[Data]\nX [ m ], Y [ m ], Z [ m ], k [ W m^-1 K^-1 ]", "{0}, {1}, {2}, {3}")] // CFD-Post
    [InlineData("\"k\",\"Position[X] (m)\",\"Position[Y] (m)\",\"Position[Z] (m)\"", "{3},{0},{1},{2}")] // STAR-CCM+
    [InlineData("\"k\",\"Points:0\",\"Points:1\",\"Points:2\"", "{3},{0},{1},{2}")] // ParaView
    [InlineData("Point ID,Points_0,Points_1,Points_2,Points_Magnitude,k", "{4},{0},{1},{2},9,{3}")]
    [InlineData("//X,Y,Z,k", "{0:F8},{1:F8},{2:F8},{3}")] // CloudCompare
    [InlineData("//X Y Z k\n125", "{0} {1} {2} {3}")]
    [InlineData("% Nodes: 125\n% Length unit:  m\n% x     y     z     k (W/(m*K)) @ t=0", "{0}    {1}    {2}    {3}")] // COMSOL
    [InlineData("% Model,a.mph\n% X,Y,Z,k (W/(m*K)) @ t=0.5", "{0},{1},{2},{3}")]
    [InlineData("% x  y  z  k (1) @ t=1E-3, p=2", "{0} {1} {2} {3}")]
    [InlineData("\"x\" \"y\" \"z\" \"k\"", "\"{4}\" {0} {1} {2} {3}")] // R
    [InlineData("\"\",\"x\",\"y\",\"z\",\"k\"", "\"{4}\",{0},{1},{2},{3}")]
    [InlineData("xyz_1,xyz_2,xyz_3,k", "{0},{1},{2},{3}")] // MATLAB
    [InlineData("CoordinateZ;CoordinateY;CoordinateX;k", "{2};{1};{0};{3}")]
    public void An_export_gives_the_points_and_values_of_the_plain_table(string header, string row) =>
        AssertLattice(CsvTable.Read(Write(header, row, 3)), 3);

    [Theory]
    [InlineData("Points:0,Points:1,Points:2,Normals:0,Normals:1,Normals:2", 3)]
    [InlineData("Points:0,Points:1,Points:2,Normals:0,Normals:1,Normals:2", 2)]
    [InlineData("//X,Y,Z,Nx,Ny,Nz", 3)]
    [InlineData("x,y,z,Normal X,Normal Y,Normal Z", 2)]
    [InlineData("x,y,z,x-normal,y-normal,z-normal", 3)]
    [InlineData("pos_1,pos_2,pos_3,n_x,n_y,n_z", 3)]
    public void Normals_mark_the_boundary_under_any_usual_name(string header, int dimension)
    {
        PointCloud cloud = CsvFile.ReadCloud(Write(header, "{0},{1},{2},{5},{6},{7}", dimension));
        Assert.Equal(dimension, cloud.Dimension);
        Assert.All(Lattice(dimension).Index(), point =>
            Assert.InRange((cloud.Normal(point.Index) - Normal(point.Item, dimension)).Length, 0, 1e-15));
    }

    [Theory]
    [InlineData("{0},{1},7.5,{3}")]
    [InlineData("{0},{1},{4}e-18,{3}")]
    public void A_flat_sheet_has_two_dimensions(string row) =>
        AssertLattice(CsvTable.Read(Write("Points:0,Points:1,Points:2,k", row, 2)), 2);

    [Theory]
    [InlineData("", "{0:E18} {1:E18} {2:E18} {3:E18}", "x,y,z,k")] // NumPy
    [InlineData("P_1,P_2,P_3,k", "{0},{1},{2},{3}", "x,y,z,k")]
    [InlineData("Run 3 of 5\n125\n# 1 2 3 4\nVar1;Var2;Var3;Var4;Var5", "{3};label;{2};{1};{0};", "k,,z,y,x")]
    [InlineData("V1 V2 V3 V4", "{4} {0} {1} {2} {3}", ",x,y,z,k")]
    public void Columns_without_names_are_refused_until_they_are_given_some(string header, string row, string columns)
    {
        string path = Write(header, row, 3);
        Assert.Contains("cloud.columns", Assert.Throws<InvalidInputException>(() => CsvFile.ReadCloud(path)).Message);

        string[] names = columns.Split(',');
        AssertLattice(CsvTable.Read(path, names), 3);
        Assert.Equal(new Point(0, 0, 0.25), CsvFile.ReadCloudWithColumns(path, names, Domain.Box([0, 0, 0], [1, 1, 1]))[1]);

        string problem = _folder.Write("p.toml", $"""
            domain.box = [[0, 0, 0], [1, 1, 1]]
            cloud.file = "points.csv"
            cloud.columns = ['{string.Join("', '", names)}']
            equation.diffusivity = "k"
            """);
        Assert.Equal(K(new Point(0, 0, 0.25)), ProblemFile.Load(problem).Problem.Diffusivity(new Site(default, 1)));
    }

    [Theory]
    [InlineData("0 0\n1 1 1\n", "x,y,k", "line 1 has 2 fields, but cloud.columns names 3")]
    [InlineData("a,b,c\n,0,5\n1,1,1\n", "x,y,k", "line 2: x is empty")]
    [InlineData("0,5,0,5\n", "x,y", "line 1 has 4 fields")]
    [InlineData("0.5,n/a\n1,1\n", "x,y", "line 1: y is 'n/a'")]
    [InlineData("0,1,2\n0.5,0.5,7\n", "x,y,k", "may be a point or a header")]
    [InlineData("only words\n", "x,y", "no line has a field for each")]
    [InlineData("1 1\n", "x,x", "two columns are named x")]
    [InlineData("1 1\n", "r,z", "must include x and y")]
    [InlineData("1 1 1\n", "x,y,wall temp", "cannot name a column")]
    [InlineData("Points:0,Points:1,pos_x,pos_y\n0,0,1,1\n", "", "cloud.columns")]
    [InlineData("x y\n1 0.5 7\n2 0.7 7\n", "", "cloud.columns")]
    [InlineData("\"x\",\"y\"\n\"1\",\"0.5\",\"7\"\n", "", "line 2 has 3 fields")]
    [InlineData("//X,Y,Z\n3\n0,0,0\n1,1,1\n", "", "line 2 announces 3 points, but 2 follow")]
    [InlineData("Points:0,Points:1,Points:2\n0,0\n", "", "line 2 has 2 fields")]
    public void What_could_be_misread_is_refused(string text, string columns, string words)
    {
        string path = _folder.Write("points.csv", text);
        var refusal = Assert.Throws<InvalidInputException>(() =>
            columns == "" ? CsvFile.ReadCloud(path) : CsvFile.ReadCloudWithColumns(path, columns.Split(','), Domain.Box([0, 0], [1, 1])));
        Assert.Contains(words, refusal.Message);
    }

    [Theory]
    [InlineData("cloud.columns = ['x', 'y']", "there is none")]
    [InlineData("cloud = { file = 'a.csv', columns = 'x,y' }", "a list of names")]
    [InlineData("cloud = { file = 'a.csv', columns = ['x', 'y', 3] }", "cloud.columns.3 is 3")]
    [InlineData("cloud = { file = 'a.csv', columns = ['x'] }", "p.toml line 1: cloud.columns: the columns must include x and y")]
    public void Faulty_names_in_a_problem_file_are_refused(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InvalidInputException>(() => ProblemFile.Load(_folder.Write("p.toml", text))).Message);

    [Fact]
    public void Beside_x_and_y_every_column_keeps_its_own_name()
    {
        CsvTable table = CsvTable.Read(_folder.Write("points.csv", "x,y,Points:0,Points:1,Points:2,k @ t=0,K\n1,2,3,4,5,6,7\n"));
        Assert.Null(table.Column("z"));
        Assert.Equal([1, 3, 6, 7], ((string[])["x", "Points_0", "k___t_0", "k"]).Select(name => table.Column(name).Values[0]));
    }

    [Fact]
    public void A_title_or_a_row_beyond_its_limit_is_refused_with_the_limit()
    {
        string Refusal(string text) => Assert.Throws<InvalidInputException>(() => CsvTable.Read(_folder.Write("points.csv", text))).Message;
        string Titled(int lines) => string.Concat(Enumerable.Repeat("title\n", lines)) + "x,y\n0,0\n";
        Assert.Equal(1, CsvTable.Read(_folder.Write("points.csv", Titled(1000))).RowCount);
        Assert.Contains("At most 1000 lines", Refusal(Titled(1001)));
        Assert.Contains("At most 1000 lines", Refusal(Titled(2000)));
        Assert.Contains("a million characters", Refusal(new string('t', 2_000_000) + "\nx,y\n0,0\n"));
        Assert.Contains("after line 2 does not end within 16 million characters", Refusal("x,y\n0,0\n0," + new string('1', 20_000_000)));
    }

    private static IEnumerable<Point> Lattice(int dimension) =>
        from i in Enumerable.Range(0, Side)
        from j in Enumerable.Range(0, Side)
        from k in Enumerable.Range(0, dimension == 2 ? 1 : Side)
        select new Point(i, j, k) / (Side - 1);

    private static double K(Point p) => 1 + p.X + 10 * p.Y + 100 * p.Z;

    private static Point Normal(Point p, int dimension)
    {
        static double Outward(double t) => t == 0 ? -1 : Math.Floor(t);
        var normal = new Point(Outward(p.X), Outward(p.Y), dimension == 2 ? 0 : Outward(p.Z));
        return normal == default ? normal : normal / normal.Length;
    }

    private static void AssertLattice(CsvTable table, int dimension)
    {
        PointCloud cloud = new CsvCloud(table, dimension == 2 ? Domain.Box([0, 0], [1, 1]) : Domain.Box([0, 0, 0], [1, 1, 1])).Create(null);
        Assert.Equal(Lattice(dimension), Enumerable.Range(0, cloud.Count).Select(i => cloud[i]));
        Assert.Equal(Lattice(dimension).Select(K), table.Column("k").Values.ToArray());
    }

    private string Write(string header, string row, int dimension)
    {
        IEnumerable<string> rows = Lattice(dimension).Select((p, k) =>
        {
            Point n = Normal(p, dimension);
            return string.Format(CultureInfo.InvariantCulture, row, p.X, p.Y, p.Z, K(p), k + 1, n.X, n.Y, n.Z);
        });
        return _folder.Write("points.csv", string.Join('\n', header == "" ? rows : rows.Prepend(header)));
    }
}
