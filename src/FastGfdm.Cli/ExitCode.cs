namespace FastGfdm.Cli;

/// <summary>How a run ended.</summary>
internal enum ExitCode
{
    Solved = 0,
    NotConverged = 1,
    BadInput = 2,

    /// <summary>A defect of FastGfdm itself.</summary>
    InternalError = 3,

    /// <summary>128 + SIGINT, as shells report it.</summary>
    Interrupted = 130,
}
