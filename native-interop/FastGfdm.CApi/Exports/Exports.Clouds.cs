using System.Runtime.InteropServices;
using FastGfdm.Mpi;
using static FastGfdm.CApi.Arguments;

namespace FastGfdm.CApi;

// Domains and clouds.
internal static unsafe partial class Exports
{
    internal enum Carrying
    {
        Copy,
        Interpolate,
        Share,
    }

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_domain_box")]
    public static Status Box(int dimension, double* corner, double* opposite, nint* domain) =>
        Border.Create(domain, () => new HostDomain(Domain.Box(Array(corner, dimension, "corner"), Array(opposite, dimension, "opposite"))));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_domain_polygon")]
    public static Status Polygon(int rings, int* sizes, double* x, double* y, nint* domain) => Border.Create(domain, () =>
    {
        (List<Point[]> all, int start) = ([], 0);
        foreach (int size in Array(sizes, rings, "ring_sizes"))
        {
            all.Add(Points(size, x + start, y + start, null));
            start += size;
        }
        return new HostDomain(Domain.Polygon(all.FirstOrDefault([]), [.. all.Skip(1)]));
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_domain_surface")]
    public static Status Surface(int vertices, double* x, double* y, double* z, int triangles, int* corners, int first, nint* domain) =>
        Border.Create(domain, () =>
        {
            int[] numbers = [.. Array(corners, int.CreateSaturating(3L * triangles), "corners")];
            Point[] points = Points(vertices, x, y, z is null ? throw IsNull("z") : z);
            return new HostDomain(Domain.FromSurface(points, [.. numbers.Select(number => number - Base(first))]));
        });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cloud_generate")]
    public static Status Generate(nint domain, double h, nint problem, nint options, nint* cloud) =>
        CreateCloud(options, cloud, (settings, cancellation) =>
        {
            (SolverOptions solver, CloudOptions kind, Field? graded) = (settings.Solver, settings.Cloud, settings.Graded(h));
            if (kind.Accuracy is not null && settings.Ranks is null)
                return FindCloud(DomainOf(domain), h == 0 ? null : graded ?? (_ => h), problem, settings, cancellation);
            HostField eta = problem == 0 ? new HostField([1]) : ProblemOf(problem).Equation.Coefficients[(int)Coefficient.Diffusivity];
            if (eta.IsArray)
                throw new InvalidInputException("the diffusivity is an array, to which no cloud can be fitted; pass NULL for the problem");
            kind = eta.Function is null ? kind with { Fit = false } : kind;

            var jumps = new DiffusionProblem(DomainOf(domain)) { Diffusivity = eta.ToField() };
            return (settings.Ranks, graded) switch
            {
                (null, null) => new HostCloud(jumps.CreateCloud(h, solver, kind, cancellation)),
                (null, { }) => new HostCloud(jumps.CreateCloud(graded, solver, kind, cancellation)),
                ({ } ranks, null) => new HostCloud(DistributedCloud.Generate(ranks, jumps, h, solver, kind, cancellation), ranks),
                ({ } ranks, { }) => new HostCloud(DistributedCloud.Generate(ranks, jumps, graded, solver, kind, cancellation), ranks),
            };
        });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cloud_from_points")]
    public static Status FromPoints(
        nint domain, int count, double* x, double* y, double* z, int hCount, double* h, nint options, nint* cloud) =>
        CreateCloud(options, cloud, (settings, _) =>
        {
            settings.RefuseAccuracy();
            ReadOnlySpan<double> xs = Array(x, count, "x"), ys = Array(y, count, "y"), zs = Optional(z, count, "z");
            ReadOnlySpan<double> hs = Array(h, hCount, "h");
            return settings.Ranks is { } ranks
                ? new HostCloud(DistributedCloud.FromPoints(ranks, DomainOf(domain), xs, ys, zs, hs), ranks)
                : new HostCloud(PointCloud.FromPoints(DomainOf(domain), xs, ys, zs, hs, threads: settings.Solver.Threads));
        });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cloud_from_normals")]
    public static Status FromNormals(
        int count, double* x, double* y, double* z, double* nx, double* ny, double* nz, int hCount, double* h, nint options, nint* cloud) =>
        CreateCloud(options, cloud, (settings, _) =>
        {
            settings.RefuseAccuracy();
            ReadOnlySpan<double> xs = Array(x, count, "x"), ys = Array(y, count, "y"), zs = Optional(z, count, "z");
            ReadOnlySpan<double> hs = Array(h, hCount, "h");
            ReadOnlySpan<double> nxs = Array(nx, count, "nx"), nys = Array(ny, count, "ny"), nzs = Optional(nz, count, "nz");
            return settings.Ranks is { } ranks
                ? new HostCloud(DistributedCloud.FromNormals(ranks, xs, ys, zs, nxs, nys, nzs, hs), ranks)
                : new HostCloud(PointCloud.FromNormals(xs, ys, zs, nxs, nys, nzs, hs, threads: settings.Solver.Threads));
        });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cloud_mend")]
    public static Status Mend(nint domain, double h, int count, double* x, double* y, double* z, double* eta, nint options, nint* cloud) =>
        CreateCloud(options, cloud, (settings, cancellation) =>
        {
            if (settings.Ranks is not null)
                throw new InvalidInputException("the options have ranks, but mending works in one process only");
            settings.RefuseAccuracy();
            int threads = settings.Solver.Threads;
            CloudUpkeep upkeep = settings.Graded(h) is { } graded ? new(graded, threads) : new(h, threads);
            ReadOnlySpan<double> xs = Array(x, count, "x"), ys = Array(y, count, "y"), zs = Optional(z, count, "z");
            return new HostCloud(upkeep.Mend(DomainOf(domain), xs, ys, zs, Optional(eta, count, "diffusivity"), cancellation));
        });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cloud_carry")]
    public static Status Carry(nint cloud, Carrying how, int oldCount, double* oldValues, int count, double* values) => Border.Run(() =>
    {
        MendedCloud mended = CloudOf(cloud).Mended;
        ReadOnlySpan<double> old = Array(oldValues, oldCount, "old_values");
        double[] carried = Choice(how, "how") switch
        {
            Carrying.Copy => mended.Copy(old),
            Carrying.Interpolate => mended.Interpolate(old),
            _ => mended.Share(old),
        };
        carried.CopyTo(Array(values, count, "values", carried.Length));
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cloud_origins")]
    public static Status Origins(nint cloud, int first, int count, int* origins) => Border.Run(() =>
    {
        ReadOnlySpan<int> numbers = CloudOf(cloud).Mended.Origins;
        Rebase(numbers, first, Array(origins, count, "origins", numbers.Length));
    });

    private static Domain DomainOf(nint handle) => Handles.Get<HostDomain>(handle, "a domain").Domain;

    private static HostCloud CloudOf(nint handle) => Handles.Get<HostCloud>(handle, "a cloud");

    private static HostCloud FindCloud(Domain domain, Field? largestH, nint problem, Settings settings, CancellationToken cancellation)
    {
        Equation? equation = problem == 0 ? null : ProblemOf(problem).Equation;
        if (equation is null || equation.HasArrays)
            throw new InvalidInputException("cloud.accuracy needs a problem that is made of constants and functions, with no array");
        return new HostCloud(equation.ToProblem(domain).SolveToAccuracy(null, settings.Solver, settings.Cloud, largestH, cancellation));
    }

    private static Status CreateCloud(nint options, nint* cloud, Func<Settings, CancellationToken, HostCloud> create) =>
        Border.Create(cloud, () =>
        {
            HostOptions chosen = HostOptions.OrDefault(options);
            (Settings settings, CancellationToken cancellation) = (chosen.Settings, chosen.Cancellation);
            return settings.Together(() => create(settings, cancellation));
        });
}
