namespace FastGfdm.Cli;

/// <summary>Where the tool writes.</summary>
/// <param name="Output">Takes results, and nothing else.</param>
/// <param name="Error">Takes progress and messages.</param>
/// <param name="ShowsProgress">Whether a person is watching <paramref name="Error"/>.</param>
internal sealed record Terminal(TextWriter Output, TextWriter Error, bool ShowsProgress = false);
