using Spectre.Console;

namespace FastGfdm.Cli;

/// <summary>A spinner with the current stage, which vanishes when the work ends.</summary>
internal sealed class ProgressLine(Action<string> show) : IProgress<SolveProgress>
{
    private const int BarLength = 30;

    /// <summary>The round on the way to an accuracy, which precedes each of its stages.</summary>
    private string _round = "";

    /// <summary>The first and the last time of a run.</summary>
    public (double Start, double End) Span { get; set; }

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

    public void Report(SolveProgress value)
    {
        if (value.Stage == SolveStage.Refinement)
        {
            string reached = value.Iteration > 0 ? $", from an error of {TextSummary.Percent(value.ErrorEstimate)}" : "";
            _round = FormattableString.Invariant($"Round {value.Iteration + 1}{reached}. ");
        }
        show(_round + Describe(value));
    }

    private string Describe(SolveProgress value) => value.Stage switch
    {
        SolveStage.Cloud or SolveStage.Refinement => "Placing points",
        SolveStage.Neighbours => "Finding neighbours",
        SolveStage.Assembly => "Assembling",
        SolveStage.Setup => "Preparing the solver",
        SolveStage.Estimate => "Estimating the error",
        _ when value.Time is double time => Bar(time, value.Iteration),
        _ when value.Iteration == 0 => "Solving",
        _ => FormattableString.Invariant($"Solving: iteration {value.Iteration}, error {value.ErrorEstimate:0.0e0}"),
    };

    private string Bar(double time, int steps)
    {
        double share = Math.Clamp((time - Span.Start) / (Span.End - Span.Start), 0, 1);
        string bar = new string('#', (int)(share * BarLength)).PadRight(BarLength, '-');
        return FormattableString.Invariant($"[{bar}] {Math.Floor(100 * share),3}%  t = {time:G4} of {Span.End:G4}, step {steps}");
    }
}
