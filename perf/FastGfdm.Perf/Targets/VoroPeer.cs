namespace FastGfdm.Perf.Targets;

/// <summary>Voro++ on the points of a cube, through a driver that is compiled on demand.</summary>
internal static class VoroPeer
{
    /// <summary>The points in a block of Voro++'s grid, its one setting.</summary>
    private static readonly double[] BlockSizes = [3, 5.6];

    public static Row[] Compare(Arena arena)
    {
        if (!File.Exists("/usr/include/voro++/voro++.hh") || Child.TryRun("g++", "--version") is null)
            throw new NativeLibraryException("Voro++ or a C++ compiler is missing; install the Debian packages voro++-dev and g++");
        string driver = arena.PathOf("voro-cells");
        Child.Run("g++", "-O3", "-march=native", Path.Combine(AppContext.BaseDirectory, "voro-cells.cpp"), "-lvoro++", "-o", driver);

        Trial ours = arena.Trial(Work.Cells, arena.Settings.Quick ? 0.3 : 0.1, "sphere") with { Threads = 1 };
        Func<Reading> Voro(double blockSize) => () => Child.Measure(driver, ours.Input, $"{blockSize}", $"{arena.WarmSeconds}");
        Reading[] sides = [.. arena.Race([ours.Measure, .. BlockSizes.Select(Voro)]).Select(side => side.PerPoint())];
        Reading best = sides[1..].MinBy(side => side.Warm)!;
        return [Finding.Times("A 3D cell on one thread, against Voro++", sides[0], best, Bound.AtMost(0.5),
            $"{best.Points:N0} points in a cube. Each side sorts the points and finds each cell's neighbours, face areas and volume. " +
            $"Voro++ with the better of {string.Join(" and ", BlockSizes)} points a block; its volumes miss the cube's " +
            $"by {Entry.Error(best.Error)}.")];
    }
}
