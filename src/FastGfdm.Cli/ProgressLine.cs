using Spectre.Console;

namespace FastGfdm.Cli;

/// <summary>A spinner with the current stage, which vanishes when the work ends.</summary>
internal sealed class ProgressLine(Action<string> show) : IProgress<SolveProgress>
{
    public static T While<T>(TextWriter error, Func<ProgressLine?, T> work)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(error),
            Interactive = InteractionSupport.Yes,
        });
        return console.Profile.Capabilities.Ansi
            ? console.Status().Start("Reading the problem", status => work(new ProgressLine(text => status.Status(Markup.Escape(text)))))
            : work(null);
    }

    public void Show(string text) => show(text);

    public void Report(SolveProgress value) => show(value.Stage switch
    {
        SolveStage.Cloud => "Placing points",
        SolveStage.Neighbours => "Finding neighbours",
        SolveStage.Assembly => "Assembling",
        SolveStage.Setup => "Preparing the solver",
        _ when value.Iteration == 0 => "Solving",
        _ => FormattableString.Invariant($"Solving: iteration {value.Iteration}, error {value.ErrorEstimate:0.0e0}"),
    });
}
