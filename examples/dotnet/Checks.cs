namespace FastGfdm.Examples;

/// <summary>Prints each result beside the range that it must lie in.</summary>
internal sealed class Checks
{
    public bool AllPassed { get; private set; } = true;

    public void Near(string what, double value, double expected, double tolerance) =>
        Between(what, value, expected - tolerance, expected + tolerance);

    public void Between(string what, double value, double least, double most)
    {
        bool passed = value >= least && value <= most;
        AllPassed &= passed;
        Console.WriteLine($"  {(passed ? "ok    " : "FAILED")} {what}: {value:G6}, expected {least:G6} to {most:G6}");
    }
}
