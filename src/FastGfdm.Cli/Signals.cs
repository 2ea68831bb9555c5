using System.Runtime.InteropServices;
using FastGfdm.IO;

namespace FastGfdm.Cli;

/// <summary>The first Ctrl-C asks the solver to stop. A second one, or another signal, ends the process and leaves no draft.</summary>
internal sealed class Signals : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;
    private volatile ExitCode _ending = ExitCode.Solved;

    public Signals() => _registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt),
        PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => End(ExitCode.HungUp)),
        PosixSignalRegistration.Create(PosixSignal.SIGQUIT, _ => End(ExitCode.Quit)),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => End(ExitCode.Terminated)),
    ];

    public CancellationToken Cancellation => _stop.Token;

    /// <summary>The run may stop before the signal's own action ends the process. The code is the same either way.</summary>
    public ExitCode CodeAfter(ExitCode run) => _ending == ExitCode.Solved ? run : _ending;

    // The token's source holds no resource, and a handler that is under way may still use it.
    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void Interrupt(PosixSignalContext signal)
    {
        signal.Cancel = !_stop.IsCancellationRequested;
        if (signal.Cancel)
            _stop.Cancel();
        else
            End(ExitCode.Interrupted);
    }

    private void End(ExitCode code)
    {
        _ending = code;
        AtomicFile.AbandonAll();
        _stop.Cancel();
    }
}
