using static FastGfdm.IO.Tests.Shapes.Assemblies;
using static FastGfdm.IO.Tests.Shapes.ShapeFiles;

namespace FastGfdm.IO.Tests.Shapes;

/// <summary>Problem files whose domain has several bodies.</summary>
public sealed class AssemblyFileTests : IDisposable
{
    private const string Bar = """
        cloud.h = 0.2
        method.scheme = "voronoi"
        boundary = [{ name = "in", on = "left", dirichlet = 1 }, { on = "right", dirichlet = 0 }]

        """;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("touching.msh", "'B'", "join", 1 / 1.1)]
    [InlineData("touching.msh", "'B'", "apart", 0)]
    [InlineData("no-groups.msh", "2", "join", 1 / 1.1)]
    public void Two_squares_are_resistances_in_series(string file, string region, string touching, double flow)
    {
        Solution solution = Solve($$"""
            domain = { file = '{{Sample(file)}}', touching = '{{touching}}' }
            material = [{ on = [{{region}}], diffusivity = 10 }]
            """);

        Assert.Equal(flow, solution.Flows["in"], 1e-6);
        Assert.Equal(file == "touching.msh" && touching == "join", solution.Notes.Any(note => note.Contains("were joined")));
    }

    [Fact]
    public void A_block_on_a_larger_face_conducts_between_the_bounds_of_its_resistance()
    {
        Solution solution = Solve($"domain.file = '{Sample("assembly.stl")}'");

        Assert.InRange(solution.Flows["in"], 0.125, 0.2);
        Assert.StartsWith("\"A\" and \"B\" touch; the bodies were joined", Assert.Single(solution.Notes));
    }

    [Fact]
    public void Each_file_of_a_list_is_a_region()
    {
        foreach ((string name, int x) in ((string, int)[])[("steel", 0), ("copper", 1)])
            _folder.Write($"{name}.stl", Stl([("", Soup(Cube(x, 0, 0), new Random(x), 1 + x))]));

        Solution solution = Solve("domain.file = ['steel.stl', 'copper.stl']\nmaterial = [{ on = 'copper', diffusivity = 10 }]");

        Assert.Equal(1 / 1.1, solution.Flows["in"], 1e-6);
    }

    [Theory]
    [InlineData("domain.file = []", "domain.file is a list of 0; it must be a file or a list of files.")]
    [InlineData("domain = { file = 'a.stl', touching = 'glue' }", "domain.touching cannot be")]
    public void A_bad_key_is_refused(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InvalidInputException>(() => Solve(text)).Message);

    private Solution Solve(string text)
    {
        var file = ProblemFile.Load(_folder.Write("bar.toml", Bar + text));
        return file.Problem.Solve(file.CreateCloud(), file.Options);
    }
}
