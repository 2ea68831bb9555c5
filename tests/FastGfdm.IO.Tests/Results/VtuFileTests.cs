using System.Diagnostics;
using System.Text.Json;
using FastGfdm.IO.Tests.Shapes;

namespace FastGfdm.IO.Tests.Results;

public class VtuFileTests
{
    private const string Python = "/usr/bin/python3";
    private const int NoMeshio = 77;

    private const string Script = """
        import json, sys
        try:
            import meshio
        except ImportError:
            sys.exit(77)
        mesh = meshio.read(sys.argv[1])
        arrays = {"points": mesh.points, **mesh.cells_dict, **mesh.point_data}
        print(json.dumps({name: array.ravel().tolist() for name, array in arrays.items()}))
        """;

    [Theory]
    [InlineData("plate-41.msh", 0.15, "triangle")]
    [InlineData("tower-41.msh", 0.4, "tetra")]
    public void Meshio_reads_the_values_and_a_body_of_the_right_size(string shape, double h, string cellType)
    {
        Domain domain = DomainFile.Read(ShapeFiles.Sample(shape));
        var problem = new DiffusionProblem(domain) { Diffusivity = p => p.X < 1.5 ? 1 : 9, Boundaries = [Boundary.Dirichlet(p => p.Y)] };
        Solution solution = problem.Solve(h);
        int[] all = [.. Enumerable.Range(0, solution.Cloud.Count)];
        Point[] points = [.. all.Select(i => solution.Cloud[i])];
        using var folder = new ScratchFolder();

        VtuFile.Write(folder.File("u.vtu"), solution);

        Dictionary<string, double[]> read = ReadWithMeshio(folder.File("u.vtu"));
        Assert.Equal(Flat(points), read["points"]);
        Assert.Equal(solution.U.ToArray(), read["u"]);
        Assert.Equal(solution.Diffusivity.ToArray(), read["diffusivity"]);
        Assert.Equal(Flat(solution.Flux()), read["flux"]);
        Assert.Equal(all.Select(i => solution.IsConservative(i) ? 1.0 : 0), read["conservative"]);
        Assert.Equal(solution.CellVolumes().ToArray(), read["volume"]);
        Assert.Equal(all.Select(i => (double)solution.MaterialNumber(i)), read["material"]);
        Assert.Equal(domain.Measure, Simplices.Volumes(points, [.. read[cellType].Select(i => (int)i)], domain.Dimension).Sum(), 1e-9);
    }

    private static IEnumerable<double> Flat(Point[] points) => points.SelectMany(p => new[] { p.X, p.Y, p.Z });

    private static Dictionary<string, double[]> ReadWithMeshio(string path)
    {
        RequireMeshio(File.Exists(Python));
        using Process python = Process.Start(new ProcessStartInfo(Python, ["-c", Script, path]) { RedirectStandardOutput = true });
        string json = python.StandardOutput.ReadToEnd();
        python.WaitForExit();
        RequireMeshio(python.ExitCode != NoMeshio);
        Assert.Equal(0, python.ExitCode);
        return JsonSerializer.Deserialize<Dictionary<string, double[]>>(json);
    }

    private static void RequireMeshio(bool isThere)
    {
        const string Reason = $"{Python} cannot import meshio; install Debian's python3-meshio.";
        Assert.True(isThere || Environment.GetEnvironmentVariable("CI") != "true", Reason);
        Assert.SkipUnless(isThere, Reason);
    }
}
