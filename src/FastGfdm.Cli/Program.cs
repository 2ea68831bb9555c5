using FastGfdm.Cli;
using FastGfdm.Cli.Distributed;

using var signals = new Signals();
ExitCode code = Job.WasLaunched
    ? Job.Run(args, signals.Cancellation)
    : CommandLine.Run(args, new Terminal(Console.Out, Console.Error, showsProgress: !Console.IsErrorRedirected), signals.Cancellation);
return (int)signals.CodeAfter(code);
