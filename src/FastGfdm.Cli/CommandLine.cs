using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using FastGfdm.Cli.Plotting;

namespace FastGfdm.Cli;

/// <summary>Parses the arguments, runs the command, and turns every failure into a message and an exit code.</summary>
internal static class CommandLine
{
    public const int MaxThreads = 1024;

    public static ExitCode Run(string[] args, Terminal terminal, CancellationToken cancellation = default)
    {
        ExitCode code = Invoke(args, terminal, cancellation);
        if (terminal.Output.Failure is null)
            return code;

        // Whoever closed the output knows it, but a full disk is news.
        if (terminal.Output.Failure is IOException failure)
            terminal.Error.WriteLine($"fastgfdm: standard output cannot be written. {failure.Message}");
        return code == ExitCode.Solved ? ExitCode.BadInput : code;
    }

    private static ExitCode Invoke(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            ParseResult parsed = Define(terminal, cancellation).Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Action is ParseErrorAction)
            {
                string faults = string.Join(" ", parsed.Errors.Select(error => error.Message));
                return Fail(ExitCode.BadInput, $"{faults}\nUsage: fastgfdm solve PROBLEM.toml [options]. See fastgfdm solve --help.");
            }
            return (ExitCode)parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
            });
        }
        catch (Exception failure)
        {
            return failure switch
            {
                OperationCanceledException => Fail(ExitCode.Interrupted, "interrupted."),
                NotConvergedException => Fail(ExitCode.NotConverged, failure.Message),
                FastGfdmException or IOException => Fail(ExitCode.BadInput, failure.Message),
                OutOfMemoryException => Fail(ExitCode.BadInput, "there is not enough memory for this problem; use a larger cloud.h."),
                _ => Fail(ExitCode.InternalError, $"internal error; please report it. {failure.GetType().Name}: {failure.Message}"),
            };
        }

        ExitCode Fail(ExitCode code, string message)
        {
            terminal.Error.WriteLine($"fastgfdm: {message}");
            return code;
        }
    }

    private static Command Define(Terminal terminal, CancellationToken cancellation)
    {
        var problem = new Argument<string>("PROBLEM.toml") { Description = "The problem file.", CustomParser = ParseProblemPath };
        var set = new Option<string[]>("--set") { HelpName = "KEY=VALUE", Description = "Override a key, as in cloud.h=0.01. Repeatable." };
        var output = new Option<string[]>("--out") { HelpName = "FILE", Description = "Write a .vtu, .pvtu, .pvd or .csv. Repeatable." };
        var plot = new Option<string?>("--plot") { HelpName = "FILE.png", Description = "Draw the solution." };
        var section = new Option<Section?>("--section") { HelpName = "AXIS=VALUE", CustomParser = ParseSection };
        section.Description = "The plane that --plot shows in 3D, as in z=0.01. Default: one through the peak.";
        var show = new Option<PlotField>("--show") { HelpName = "u|error" };
        show.Description = "What --plot shows: u, or each point's share in the estimated error. Default: u.";
        show.AcceptOnlyFromAmong("u", "error");
        var lines = new Option<string[]>("--lines") { HelpName = "FILE" };
        lines.Description = "Write the probes along lines as a .csv or .png file. Repeatable.";
        var history = new Option<string[]>("--history") { HelpName = "FILE" };
        history.Description = "Write the probes and flows at every time step as a .csv or .png file. Repeatable.";
        var json = new Option<bool>("--json") { Description = "Print the summary as JSON." };
        var threads = new Option<int?>("--threads") { HelpName = "N", Description = "The number of threads. Default: one for each core." };
        threads.CustomParser = ParseThreads;

        var solve = new Command("solve", "Solve the problem in a TOML file.")
        {
            problem, set, output, plot, section, show, lines, history, json, threads,
        };
        solve.SetAction(parsed => (int)SolveCommand.Run(
            new SolveRequest(
                parsed.GetRequiredValue(problem),
                parsed.GetValue(set) ?? [],
                new OutputFiles(
                    parsed.GetValue(output) ?? [], parsed.GetValue(plot), parsed.GetValue(section), parsed.GetValue(lines) ?? [],
                    parsed.GetValue(show), parsed.GetValue(history) ?? []),
                parsed.GetValue(json),
                parsed.GetValue(threads)),
            terminal,
            cancellation));

        // A RootCommand would take its name from the assembly.
        return new Command("fastgfdm", "A meshfree solver for diffusion problems whose coefficient jumps.")
        {
            solve,
            new HelpOption(),
            new VersionOption(),
        };
    }

    private static string ParseProblemPath(ArgumentResult argument)
    {
        string path = argument.Tokens[0].Value;
        if (path.StartsWith('-'))
            argument.AddError($"There is no option '{path}'.");
        else if (Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".STL" or ".MSH" or ".POLY")
            argument.AddError($"{path} is not a problem file. Write one in TOML, and name this file there as cloud.file or domain.file.");
        return path;
    }

    private static Section? ParseSection(ArgumentResult argument)
    {
        if (Section.Parse(argument.Tokens[0].Value) is Section section)
            return section;
        argument.AddError($"--section is '{argument.Tokens[0].Value}'; it must be x, y or z with a number, as in z=0.01.");
        return null;
    }

    private static int? ParseThreads(ArgumentResult argument)
    {
        if (int.TryParse(argument.Tokens[0].Value, out int count) && count is >= 1 and <= MaxThreads)
            return count;
        argument.AddError($"--threads is '{argument.Tokens[0].Value}'; it must be a whole number from 1 to {MaxThreads}.");
        return null;
    }
}
