namespace FastGfdm.Cli;

/// <summary>Where the tool writes. A stream that is closed or full takes no more text, and raises no exception.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool showsProgress = false)
{
    /// <summary>Takes results, and nothing else.</summary>
    public GuardedWriter Output { get; } = new(output);

    /// <summary>Takes messages.</summary>
    public GuardedWriter Error { get; } = new(error);

    /// <summary>Takes progress, if a person is watching. It is standard error itself, by which a console is recognized.</summary>
    public TextWriter? Screen { get; } = showsProgress ? error : null;
}
