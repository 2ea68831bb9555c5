using System.Runtime.InteropServices;
using FastGfdm.Cli;
using FastGfdm.Cli.Distributed;

using var interrupt = new CancellationTokenSource();
using var registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    // The first Ctrl-C asks the solver to stop; a second one ends the process.
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
});
if (Job.WasLaunched)
    return (int)Job.Run(args, interrupt.Token);
return (int)CommandLine.Run(args, new Terminal(Console.Out, Console.Error, ShowsProgress: !Console.IsErrorRedirected), interrupt.Token);
