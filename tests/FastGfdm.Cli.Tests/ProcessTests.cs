using System.Diagnostics;
using FastGfdm.IO.Tests;
using static FastGfdm.Cli.Tests.ToolRun;

namespace FastGfdm.Cli.Tests;

/// <summary>The tool as a process: its signals, and streams that take no text.</summary>
public sealed class ProcessTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("TERM", 143)]
    [InlineData("HUP", 129)]
    public async Task A_signal_during_a_write_leaves_no_temporary_file(string signal, int code)
    {
        // The tool writes one file over and over, so the signal all but surely finds it writing.
        string result = _folder.PathOf("u.csv");
        string[] outputs = [.. Enumerable.Repeat("--out=u.csv", 3000)];
        using Process tool = Start("", ["solve", Example("two-strip.toml"), "--set", "cloud.h=0.1", .. outputs]);
        while (!File.Exists(result) && !tool.HasExited)
            await Task.Delay(10);
        long length = new FileInfo(result).Length;
        using (Process kill = Process.Start("sh", ["-c", $"kill -{signal} {tool.Id}"]))
            await kill.WaitForExitAsync();
        await tool.WaitForExitAsync();

        Assert.SkipWhen(signal == "HUP" && tool.ExitCode == 0, "SIGHUP is ignored here, as under nohup.");
        Assert.Equal(code, tool.ExitCode);
        Assert.Equal([result], Directory.GetFiles(_folder.Root));
        Assert.Equal(length, new FileInfo(result).Length);
    }

    [Theory]
    [InlineData("--version", ">&-", 2, "")]
    [InlineData("--version", ">/dev/full", 2, "fastgfdm: standard output cannot be written. No space left on device\n")]
    [InlineData("--version", ">/dev/full 2>/dev/full", 2, "")]
    [InlineData("solve", "2>/dev/full", 2, "")]
    [InlineData("solve", ">&- 2>&-", 2, "")]
    public async Task A_stream_that_takes_no_text_gives_a_quiet_end(string argument, string redirection, int code, string error)
    {
        using Process tool = Start(redirection, [argument]);
        Assert.Equal(error, await tool.StandardError.ReadToEndAsync());
        await tool.WaitForExitAsync();
        Assert.Equal(code, tool.ExitCode);
    }

    [Fact]
    public void A_lost_message_does_not_change_the_code()
    {
        using var full = new StreamWriter(new BrokenStream()) { AutoFlush = true };
        string[] args = ["solve", Example("interior.toml"), "--set", "cloud.h=0.1", "--set", "solver.max_iterations=1"];
        Assert.Equal(ExitCode.NotConverged, CommandLine.Run(args, new Terminal(TextWriter.Null, full)));
    }

    private Process Start(string redirection, string[] arguments)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The test needs a shell, signals and /dev/full.");
        string tool = Path.Combine(AppContext.BaseDirectory, "FastGfdm.Cli");
        var start = new ProcessStartInfo("sh", ["-c", $"exec \"$0\" \"$@\" {redirection}", tool, .. arguments])
        {
            WorkingDirectory = _folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // .NET would open a socket for debuggers.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        return Process.Start(start);
    }

    private sealed class BrokenStream : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("The disk is full.");
    }
}
