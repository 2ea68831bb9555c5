using System.Diagnostics;

namespace FastGfdm.Native.Tests;

/// <summary>Runs the body of a test in processes of its own, by starting this assembly again for that test alone.</summary>
internal static class ChildProcess
{
    private const string TestVariable = "FASTGFDM_CHILD_TEST";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    public static void Run(Action body, params (string Name, string Value)[] environment) => RunOnRanks(0, body, environment);

    /// <summary>Runs the body under <c>mpirun</c>, or without it for 0 ranks.</summary>
    public static void RunOnRanks(int ranks, Action body, params (string Name, string Value)[] environment)
    {
        ITestContext test = TestContext.Current;
        string name = test.Test.TestDisplayName, chosen = Environment.GetEnvironmentVariable(TestVariable);
        if (chosen == name)
            body();
        if (chosen is not null)
            return;

        string[] filter = ["-noLogo", "-noColor", "-method", $"{test.TestClass.TestClassName}.{test.TestMethod.MethodName}"];
        (int exitCode, string output, string error) = Start(ranks, "FastGfdm.Native.Tests", filter, [.. environment, (TestVariable, name)]);
        Assert.True(exitCode == 0 && output.Contains("Skipped: 0") && !output.Contains("Total: 0"), output + error);
    }

    /// <summary>Runs a program that lies beside the tests, and waits for its end.</summary>
    public static (int ExitCode, string Output, string Error) Start(
        int ranks, string program, string[] arguments, params (string Name, string Value)[] environment)
    {
        string[] launcher = ranks == 0 ? [] : ["bash", Path.Combine(AppContext.BaseDirectory, "mpirun-local.sh"), $"{ranks}"];
        string[] command = [.. launcher, Path.Combine(AppContext.BaseDirectory, program), .. arguments];
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };

        // .NET would open a socket for debuggers.
        foreach ((string name, string value) in environment.Append(("DOTNET_EnableDiagnostics", "0")))
            start.Environment[name] = value;
        start.RedirectStandardInput = true;

        using Process process = Process.Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        bool ended = process.WaitForExit(Patience);
        if (!ended)
            process.Kill(entireProcessTree: true);
        Assert.True(ended, $"{program} hangs: {output.Result}{error.Result}");
        return (process.ExitCode, output.Result, error.Result);
    }
}
