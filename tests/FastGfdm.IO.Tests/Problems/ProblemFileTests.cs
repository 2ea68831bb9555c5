using System.Text;

namespace FastGfdm.IO.Tests.Problems;

public sealed class ProblemFileTests : IDisposable
{
    /// <summary>Five lines, so that what a test appends starts in line 6.</summary>
    private const string Square = "[domain]\nbox = [[0, 0], [1, 1]]\n\n[cloud]\nh = 0.2\n";

    private const string Full = """"
        version = 1
        [parameters]
        jump = 10
        width = "jump / 5"
        [domain]
        polygon = [[0, 0], ["width", 0], [2, 1], [0, 1]]
        holes = [[[0.25, 0.25], [0.75, 0.25], [0.75, 0.75], [0.25, 0.75]]]
        [cloud]
        h = "0.2 + x / 20"
        kind = "uniform"
        seed = 3
        fit = false
        [equation]
        diffusivity = "jump * (1 + x)"
        source = """2 *
            y"""
        reaction = 0.5
        exact = "x"
        [[material]]
        name = "insert"
        box = [[1, 0], [2, 1]]
        diffusivity = 3
        [[boundary]]
        name = "hot"
        on = "left"
        dirichlet = 1
        [[boundary]]
        where = "nx > 0.5"
        robin = { coefficient = 2, ambient = "y" }
        [method]
        scheme = "conservative"
        smoothing = 1
        log_scaling = false
        conservative_neumann = false
        distance = "d1"
        face_diffusivity = "interpolated"
        cells = "delaunay"
        [solver]
        method = "direct"
        backend = "mkl"
        tolerance = 1e-6
        max_iterations = 7
        [probes]
        "T 1.5" = [1.5, 0.5]
        """";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_key_arrives_in_the_problem()
    {
        ProblemFile file = Load(Full);
        var site = new Site(new Point(0.5, 3));
        Assert.Equal(
            new SolverOptions
            {
                Scheme = Scheme.Conservative,
                Smoothing = 1,
                LogScaling = false,
                ConservativeNeumann = false,
                Distance = Distance.D1,
                FaceDiffusivity = FaceDiffusivity.Interpolated,
                Method = LinearMethod.Direct,
                Tolerance = 1e-6,
                MaxIterations = 7,
            },
            file.Options);
        Assert.Equal(("mkl", "delaunay"), (file.Backend, file.Cells));
        Assert.Equal(
            [15, 6, 0.5, 0.5],
            [file.Problem.Diffusivity(site), file.Problem.Source(site), file.Problem.Reaction(site), file.Exact(site)]);
        Assert.Equal(3, Assert.Single(file.Problem.Materials).Diffusivity(site));
        Assert.Equal(new Point(1.5, 0.5), file.Probes["T 1.5"]);

        PointCloud cloud = file.CreateCloud();
        Assert.Equal(1.75, cloud.Domain.Measure, 1e-12);
        Assert.Equal(0.2 + cloud.X[5] / 20, cloud.InteractionRadius(5));
    }

    [Fact]
    public void A_host_solves_a_file_and_gets_the_same_points_back_from_the_result()
    {
        string problemPath = _folder.Write("problem.toml", Square + "[[boundary]]\ndirichlet = 'x'"), resultPath = _folder.PathOf("u.csv");
        #region problem-file
        ProblemFile file = ProblemFile.Load(problemPath, "cloud.h=0.1");
        Solution solution = file.Solve();
        CsvFile.Write(resultPath, solution);
        #endregion

        PointCloud points = CsvFile.ReadCloud(resultPath, file.Problem.Domain);
        Assert.Equal(solution.Cloud.X, points.X);
        Assert.Equal(solution.Cloud.Y, points.Y);
        Assert.Equal(0.3, solution.Probe(new Point(0.3, 0.6)), 1e-6);
    }

    [Fact]
    public void What_a_file_leaves_out_keeps_its_default()
    {
        ProblemFile file = Load(Square);
        Assert.Equal(new SolverOptions(), file.Options);
        Assert.Equal(("managed", "local"), (file.Backend, file.Cells));
        Assert.Null(file.Exact);
    }

    [Theory]
    [InlineData("[equation]\ndifusivity = 1", "line 7: unknown key 'equation.difusivity'. Did you mean 'diffusivity'?")]
    [InlineData("[[boundry]]\ndirichlet = 0", "line 6: unknown key 'boundry'. Did you mean 'boundary'?")]
    [InlineData("scheme = \"voronoi\"", "scheme belongs under [method]")]
    [InlineData("[method]\nscheme = \"vornoi\"", "line 7: method.scheme cannot be 'vornoi'. Did you mean 'voronoi'?")]
    [InlineData("[method]\nlog_scaling = \"yes\"", "line 7: method.log_scaling is 'yes'; it must be true or false")]
    [InlineData("seed = 1.5", "line 6: cloud.seed is 1.5; it must be a whole number")]
    [InlineData("[solver]\ntolerance = 0", "line 7: solver.tolerance is 0; it must be above 0")]
    [InlineData("[equation]\ndiffusivity = -3", "line 7: equation.diffusivity is -3; it must be positive")]
    [InlineData("[equation]\nsource = nan", "line 7: equation.source is NaN; it must be finite")]
    [InlineData("[equation]\nsource = \"\"\"\n1 +\nnx +\n2\"\"\"", "line 9: equation.source, position 5")]
    [InlineData("[equation]\nsource = 0,5", "line 7: 'source = 0,5' is not valid TOML")]
    [InlineData("file = \"C:\\Users\\points.csv\"", "paths take /")]
    [InlineData("file = \"\\", "line 6")]
    [InlineData("file = \"\\UFFFFFFFF\"", "problem.toml")]
    [InlineData("h = 0.1", "line 6: 'cloud.h' is already given in")]
    [InlineData("[cloud]", "line 6: 'cloud' is already given in")]
    [InlineData("[boundary]\ndirichlet = 0", "starts with [[boundary]]")]
    [InlineData("[[boundary]]\ndirichlet = 0\nflux = 1", "line 8: boundary.1 has both dirichlet and flux")]
    [InlineData("[[boundary]]\non = [\"left\"]", "line 6: boundary.1 has no condition")]
    [InlineData("[[boundary]]\non = [\"lfet\"]\nflux = 1", "line 7: boundary.1.on: the domain has no boundary named 'lfet'. Did")]
    [InlineData("[[boundary]]\nrobin = { coefficient = 1 }", "line 7: boundary.1.robin needs two values")]
    [InlineData("[[material]]\ndiffusivity = 2", "line 6: material.1 has no place")]
    [InlineData("[[material]]\nbox = [[0, 0, 0], [1, 1, 1]]\nsource = 1", "line 7: material.1.box has 3 dimensions")]
    [InlineData("[[material]]\npolygon = [[0, 0], [1, 1], [1, 0], [0, 1]]\nsource = 1", "line 7: material.1.polygon: ")]
    [InlineData("[parameters]\nx = 1", "line 7: x already has a meaning")]
    [InlineData("[probes]\nA = [1, 2, 3]", "line 7: probes.A is a list of 3; it must be a position [x, y]")]
    [InlineData("[probes]\nA = [1, 2]", "line 7: the probe 'A' at (1, 2) is outside the domain, by 1; the nearest place is (1, 1)")]
    [InlineData("[[boundary]]\non = [\"left\", 7]\nflux = 1", "the domain has no boundary named '7'")]
    [InlineData("seed = 2\nfile = \"points.csv\"", "line 6: cloud.seed is for generated clouds")]
    [InlineData("file = \"none.csv\"", "none.csv. There is no such file")]
    public void A_fault_is_refused_with_its_line(string addition, string words) =>
        AssertRefused(words, () => Load(Square + addition).CreateCloud());

    [Fact]
    public void A_legacy_code_page_matters_in_text_but_not_in_comments()
    {
        ProblemFile LoadLatin1(string text) => ProblemFile.Load(_folder.Write("problem.toml", Square + text, Encoding.Latin1));
        Assert.Single(LoadLatin1("[probes] # in °C\r\nA = [0, 0]").Probes);
        AssertRefused("line 7: the text in quotes is not UTF-8", () => LoadLatin1("[probes]\n'Süd' = [0, 0]"));
        AssertRefused("line 7: the line is not UTF-8", () => LoadLatin1("[probes]\n\"\u0095\\\" = [0, 0]")); // 表 in Shift JIS
        AssertRefused("is not valid TOML", () => LoadLatin1("[probes]\nA = = 1 # in °C"));
    }

    [Fact]
    public void No_break_spaces_count_as_spaces() => Assert.Single(Load(Square + "[probes]\nA\u00A0=\u00A0[0, 0]").Probes);

    [Fact]
    public void A_newer_version_is_refused_before_its_unknown_keys() =>
        AssertRefused("has version 2", () => Load("future = 1\nversion = 2"));

    [Fact]
    public void Deep_nesting_is_refused()
    {
        const string Limit = "lists and tables are nested more than 32 deep";
        AssertRefused($"line 1: {Limit}", () => Load("a = " + new string('[', 100_000)));
        AssertRefused($"line 1: {Limit}", () => Load("a = " + string.Concat(Enumerable.Repeat("{a=", 100_000))));
        string brackets = new('[', 33);
        AssertRefused($"line 3: {Limit}", () => Load($"a = '{brackets}' # {brackets}\nb = \"\\\"{brackets}\"\nc = {brackets}"));
        AssertRefused("limit", () => Load(string.Concat(Enumerable.Repeat("a.", 10_000)) + "a = 1"));
    }

    [Fact]
    public void Overrides_replace_add_and_displace_keys()
    {
        ProblemFile file = Load(
            Full, "parameters.jump=20", "method.scheme=voronoi", "solver.tolerance=1.e-3", "equation.source=x == 0",
            "domain.box=[[0,0],[3,1]]", "material.insert.diffusivity=4", "material.2.where=x > 2", "material.2.source=5",
            "boundary.1.flux=2", "probes.\"T 1.5\".2=0.25");
        Assert.Equal((Scheme.Voronoi, 1e-3), (file.Options.Scheme, file.Options.Tolerance));
        Assert.Equal((20, 1), (file.Problem.Diffusivity(default), file.Problem.Source(default)));
        Assert.Equal((4, 5), (file.Problem.Materials[0].Diffusivity(default), file.Problem.Materials[1].Source(default)));
        Assert.Equal(new Point(1.5, 0.25), file.Probes["T 1.5"]);
        Assert.Equal(3, file.CreateCloud().Domain.Measure, 1e-12);
    }

    [Theory]
    [InlineData("cloud.h", "write KEY=VALUE")]
    [InlineData("cloud.hh=1", "--set 'cloud.hh=1': unknown key 'cloud.hh'. Did you mean 'h'?")]
    [InlineData("cloud.h=-1", "--set 'cloud.h=-1': cloud.h is -1; it must be positive")]
    [InlineData("cloud.h.x=1", "cloud.h has no keys")]
    [InlineData("parameters.jmup=1", "no parameter 'jmup'. Did you mean 'jump'?")]
    [InlineData("boundary.0.flux=1", "its number from 1")]
    [InlineData("boundary.hto.flux=1", "Did you mean 'hot'?")]
    public void A_faulty_override_is_quoted(string assignment, string words) => AssertRefused(words, () => Load(Full, assignment));

    [Fact]
    public void A_path_is_relative_to_the_file_but_in_an_override_to_the_working_folder()
    {
        string points = _folder.Write("points.csv", Lattice("k", (_, _) => "1"));
        Assert.Equal(25, Load(Square + "file = \"points.csv\"").CreateCloud().Count);
        Assert.Equal(25, Load(Square + "seed = 2", $"cloud.file={Path.GetRelativePath(".", points)}").CreateCloud().Count);
        AssertRefused("no such file", () => Load(Square, "cloud.file=points.csv"));
    }

    [Fact]
    public void Formulas_read_columns_and_the_radius_comes_from_the_file_before_the_column()
    {
        _folder.Write("points.csv", Lattice("h,K", (i, j) => $"0.7,{1 + i + 5 * j}"));
        const string Problem = "domain.box = [[0, 0], [4, 4]]\ncloud.file = \"points.csv\"\nequation.diffusivity = \"2 * K + x\"";
        Assert.Equal(17, Load(Problem).Problem.Diffusivity(new Site(new Point(1, 0), Index: 7)));
        Assert.Equal(0.7, Load(Problem, "domain.box=[[0,0],[1,1]]").CreateCloud().InteractionRadius(7));
        Assert.Equal(1.4, Load(Problem, "domain.box=[[0,0],[1,1]]", "cloud.h=2*h").CreateCloud().InteractionRadius(7));
        AssertRefused("both a parameter and a column", () => Load(Problem, "parameters.K=1"));
    }

    [Fact]
    public void A_diffusivity_column_that_nothing_uses_gets_a_note()
    {
        _folder.Write("points.csv", Lattice("diffusivity", (_, _) => "2"));
        Assert.Contains("diffusivity = \"diffusivity\"", Assert.Single(Load(Square + "file = \"points.csv\"").Notes));
        Assert.Empty(Load(Square + "file = \"points.csv\"", "equation.diffusivity=diffusivity").Notes);
    }

    [Fact]
    public void Points_with_neither_a_domain_nor_normals_are_told_what_to_add()
    {
        _folder.Write("points.csv", Lattice("k", (_, _) => "1"));
        AssertRefused("Add a [domain] with a box, polygon or file; or add the columns nx, ny", () => Load("cloud.file = \"points.csv\""));
    }

    [Fact]
    public void A_mutated_file_loads_or_is_refused_by_name()
    {
        int loaded = 0;
        foreach (string text in TextMutations.Of(Full, 2000))
        {
            try
            {
                Assert.NotNull(Load(text).Problem);
                loaded++;
            }
            catch (InvalidInputException refusal)
            {
                Assert.Contains("problem.toml", refusal.Message);
            }
        }
        Assert.InRange(loaded, 50, 1950);
    }

    [Fact]
    public void A_mutated_override_applies_or_is_refused_with_a_place()
    {
        foreach (string assignment in TextMutations.Of("boundary.2.robin={coefficient=[1], \"ambient\"='y'}", 500))
        {
            if (Record.Exception(() => Load(Full, assignment)) is { } failure)
                Assert.Matches("^--set|problem.toml", Assert.IsType<InvalidInputException>(failure).Message);
        }
    }

    private ProblemFile Load(string text, params string[] overrides) => ProblemFile.Load(_folder.Write("problem.toml", text), overrides);

    /// <summary>Five by five points on the unit square, with more columns.</summary>
    private static string Lattice(string header, Func<int, int, string> fields) =>
        $"x,y,{header}\n" + string.Concat(Enumerable.Range(0, 25).Select(k => $"{k % 5 * 25}e-2,{k / 5 * 25}e-2,{fields(k % 5, k / 5)}\n"));

    private static void AssertRefused(string words, Action load)
    {
        string message = Assert.Throws<InvalidInputException>(load).Message;
        Assert.True(message.Contains(words, StringComparison.Ordinal), message);
    }
}
