using FastGfdm.IO;
using FastGfdm.Triangle;

namespace FastGfdm.Examples;

/// <summary>The ways to make a domain and to fill it with points, and a solve on each cloud with a chosen linear solver.</summary>
internal static class Shapes
{
    public static void Run(Checks checks)
    {
        WriteTetrahedron("bracket.stl");

        #region domains
        Domain plate = Domain.Box([0, 0], [2, 1]);                       // three coordinates make a cuboid
        Domain frame = Domain.Polygon([new(0, 0), new(3, 0), new(3, 3), new(0, 3)], holes: [[new(1, 1), new(2, 1), new(1, 2)]]);
        Domain ball = Domain.FromSignedDistance(p => p.Length - 1, new Bounds(new(-1, -1, -1), new(1, 1, 1)), resolution: 0.05);
        Domain part = DomainFile.Read("bracket.stl");                    // FastGfdm.IO: .stl, .msh or .poly
        #endregion

        checks.Near("area of the frame", frame.Measure, 8.5, 1e-12);
        checks.Near("volume of the ball", ball.Measure, 4 * Math.PI / 3, 0.02);
        checks.Near("volume of the part", part.Measure, 1.0 / 6, 1e-12);

        #region bodies
        Domain fin = Domain.Box([0.9, 1], [1.1, 3]);
        Domain sink = Domain.Union([plate, fin]);                        // they touch, and conduct
        Domain named = Domain.FromRegions(new Dictionary<string, Domain> { ["plate"] = plate, ["fin"] = fin });
        Domain loose = Domain.Union([plate, fin], TouchingBodies.Apart);
        #endregion

        checks.Near("area of the heat sink", sink.Measure, 2.4, 1e-12);
        checks.Near("area of its fin", named.Regions["fin"].Measure, 0.4, 1e-12);
        checks.Near("area of its loose parts", loose.Measure, 2.4, 1e-12);

        #region clouds
        PointCloud even = PointCloud.Generate(frame, h: 0.05);
        PointCloud graded = PointCloud.Generate(plate, s => 0.002 + 0.1 * s.Position.Length);
        PointCloud lattice = PointCloud.Generate(plate, 0.05, new CloudOptions { Kind = CloudKind.Uniform });
        #endregion

        #region linear-method
        var options = new SolverOptions { Method = LinearMethod.Ilu, Tolerance = 1e-10 };
        #endregion

        var problem = new DiffusionProblem { Boundaries = [Boundary.Dirichlet(p => p.X)] };
        foreach (PointCloud cloud in new[] { even, graded, lattice })
            checks.Near($"largest error on {cloud.Count} points", problem.Solve(cloud, options).ErrorAgainst(p => p.X).Max, 0, 1e-8);
        SolveWithTriangle(problem, even, checks);
    }

    private static void SolveWithTriangle(DiffusionProblem problem, PointCloud cloud, Checks checks)
    {
        try
        {
            #region delaunay-cells
            var options = new SolverOptions { Triangulator = new TriangleTriangulator() };
            #endregion

            Solution solution = problem.Solve(cloud, options with { Scheme = Scheme.Voronoi });
            checks.Near("largest error with Delaunay cells", solution.ErrorAgainst(p => p.X).Max, 0, 1e-6);
        }
        catch (NativeLibraryException missing)
        {
            Console.WriteLine($"  skipped: {missing.Message}");
        }
    }

    private static void WriteTetrahedron(string path)
    {
        string[] corners = ["0 0 0", "1 0 0", "0 1 0", "0 0 1"];
        string Opposite(string apex) => string.Concat(corners.Where(corner => corner != apex).Select(corner => $"vertex {corner}\n"));
        IEnumerable<string> facets = corners.Select(apex => $"facet normal 0 0 0\nouter loop\n{Opposite(apex)}endloop\nendfacet");
        File.WriteAllLines(path, ["solid part", .. facets, "endsolid part"]);
    }
}
