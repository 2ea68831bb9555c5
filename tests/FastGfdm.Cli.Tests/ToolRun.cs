using System.Text.Json;

namespace FastGfdm.Cli.Tests;

/// <summary>One run of the tool in this process.</summary>
internal sealed record ToolRun(ExitCode Code, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);

    public static string Example(string name) => Path.Combine(AppContext.BaseDirectory, "examples", name);

    public static ToolRun Of(string[] args, bool showsProgress = false, CancellationToken cancellation = default)
    {
        using StringWriter output = new(), error = new();
        ExitCode code = CommandLine.Run(args, new Terminal(output, error, showsProgress), cancellation);
        return new ToolRun(code, output.ToString(), error.ToString());
    }

    /// <summary>A run that must succeed.</summary>
    public static ToolRun Solved(params string[] args)
    {
        ToolRun run = Of(["solve", .. args]);
        Assert.True(run.Code == ExitCode.Solved, run.Error);
        return run;
    }

    /// <summary>The number at a path of keys in the JSON.</summary>
    public double Number(params string[] keys) => keys.Aggregate(Json, (element, key) => element.GetProperty(key)).GetDouble();

    public void AssertRefused(string words)
    {
        Assert.True(Error.Contains(words, StringComparison.Ordinal), Error);
        Assert.Equal((ExitCode.BadInput, ""), (Code, Output));
        Assert.DoesNotContain("   at ", Error);
    }
}
