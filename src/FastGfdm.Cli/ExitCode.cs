namespace FastGfdm.Cli;

/// <summary>How a run ended.</summary>
internal enum ExitCode
{
    Solved = 0,

    /// <summary>The solve missed its tolerance, or the cloud its accuracy.</summary>
    NotConverged = 1,

    BadInput = 2,

    /// <summary>A defect of FastGfdm itself.</summary>
    InternalError = 3,

    /// <summary>128 + SIGHUP, as shells report it.</summary>
    HungUp = 129,

    /// <summary>128 + SIGINT.</summary>
    Interrupted = 130,

    /// <summary>128 + SIGQUIT.</summary>
    Quit = 131,

    /// <summary>128 + SIGTERM.</summary>
    Terminated = 143,
}
