namespace FastGfdm.Perf.Growth;

/// <summary>How the cost of a whole run follows the size of the input, and h.</summary>
internal static class GrowthTables
{
    /// <summary>Ten times the input may cost twelve times as much.</summary>
    private const double SizeAllowance = 1.2;

    /// <summary>A coarser h is "much slower" if it takes this many times as long as the quickest finer one.</summary>
    private const double CoarseAllowance = 1.5;

    private static readonly string Method =
        "CPU seconds of a fresh process on one thread, which reads the files, makes the cloud and solves. They include its start and " +
        $"its compiling. A run is given up after {FileRun.MostSeconds} s.";

    public static IEnumerable<Table> Run(Settings settings)
    {
        bool quick = settings.Quick;
        int[] materials = quick ? [2, 4] : [100, 300, 1000];
        return settings.Select<Func<Table>>(
            ("sphere", () => BySize("An STL sphere, h = 0.2", "Facets", quick ? [100, 400] : [10_000, 100_000, 1_000_000],
                facets => Models.Heated(Solids.Sphere(facets), quick ? 0.8 : 0.2))),
            ("cylinder", () => BySize("A cylinder of long thin facets, h = 0.25", "Facets", quick ? [400] : [10_000, 30_000, 100_000],
                facets => Models.Heated(Solids.Cylinder(facets), quick ? 1 : 0.25))),
            ("cubes", () => BySize("Separate cubes, h twice their side", "Cubes", quick ? [8] : [100, 1000],
                count => Models.Heated(Solids.Cubes(count), 2))),
            ("discs", () => BySize("Discs as materials with `where`, and points in proportion", "Materials", materials, Models.Discs)),
            ("boxes", () => BySize("Boxes as materials, and points in proportion", "Materials", materials, Models.Boxes)),
            ("shaft", () => BySpacing("A shaft in a sleeve", quick ? [0.5, 1] : [0.1, 0.3, 1],
                h => Models.Heated(Solids.Shaft(quick ? 4 : 13), h))),
            ("fins", () => BySpacing("Ten thin fins on a plate", quick ? [1] : [0.1, 0.2, 0.5], Models.Fins)),
            ("package", () => BySpacing("A finned package of five materials", quick ? [0.016] : [0.002, 0.004, 0.006, 0.008],
                Models.Package)))
            .Select(table => table());
    }

    private static Table BySize(string title, string unit, int[] sizes, Func<int, Model> model)
    {
        var table = new Table(title, $"{Method} Time may grow {SizeAllowance} times as much as the input does from the row above.",
            [unit, "Points", "CPU time", "Peak memory", "Growth", "Holds"]);
        (int Size, double Seconds)? last = null;
        foreach (int size in sizes)
        {
            Reading reading = Measure(model(size));
            Entry[] verdict = last is var (lastSize, lastSeconds)
                ? Judged(reading.Cold / lastSeconds, SizeAllowance * size / lastSize)
                : ["", ""];
            table.Add($"{size:N0}", [.. Figures(reading), .. verdict]);
            last = (size, reading.Cold);
        }
        return table;
    }

    private static Table BySpacing(string title, double[] spacings, Func<double, Model> model)
    {
        var table = new Table(title, $"{Method} A coarser h may take {CoarseAllowance} times as long as the quickest finer one.",
            ["h", "Points", "CPU time", "Peak memory", "Over a finer h", "Holds"]);
        double? quickest = null;
        foreach (double h in spacings)
        {
            Reading reading = Measure(model(h));
            Entry[] verdict = quickest is double finer ? Judged(reading.Cold / finer, CoarseAllowance) : ["", ""];
            table.Add($"{h}", [.. Figures(reading), .. verdict]);
            quickest = Math.Min(quickest ?? reading.Cold, reading.Cold);
        }
        return table;
    }

    private static Entry[] Figures(Reading reading) => double.IsFinite(reading.Cold)
        ? [Entry.Count(reading.Points), Entry.Seconds(reading.Cold).Unless(reading.Converged), Entry.Bytes(reading.PeakBytes)]
        : ["", $"over {FileRun.MostSeconds} s", ""];

    private static Entry[] Judged(double ratio, double limit) =>
        [double.IsFinite(ratio) ? Entry.Ratio(ratio) : "", Entry.Verdict(ratio <= limit)];

    private static Reading Measure(Model model)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("fastgfdm-growth");
        try
        {
            string path = Path.Combine(folder.FullName, "problem.toml");
            File.WriteAllText(path, model.Problem);
            if (model.Surface is not null)
                Solids.Write(Path.Combine(folder.FullName, Model.SurfaceFile), model.Surface);
            return FileRun.Measure(path);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
