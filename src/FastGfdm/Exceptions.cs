namespace FastGfdm;

/// <summary>The base of every failure that FastGfdm reports on purpose. Its message is written for the end user.</summary>
public abstract class FastGfdmException : Exception
{
    private protected FastGfdmException(string message, Exception? innerException)
        : base(message, innerException)
    {
    }
}

/// <summary>A refusal of bad input. The message names the cause and the place.</summary>
/// <param name="message">The place, the cause and, where there is one, the remedy.</param>
/// <param name="innerException">The failure that showed the input to be bad.</param>
public sealed class InvalidInputException(string message, Exception? innerException = null) : FastGfdmException(message, innerException)
{
    /// <summary>A refusal whose numbers read the same in every locale.</summary>
    internal static InvalidInputException Because(FormattableString message) => new(FormattableString.Invariant(message));
}

/// <summary>The linear solver could not bring <c>u</c> within the tolerance.</summary>
/// <param name="message">How far the solver came, and what to try.</param>
public sealed class NotConvergedException(string message) : FastGfdmException(message, null);

/// <summary>A native library that was asked for is missing or has failed.</summary>
/// <param name="message">The package to install, or the call that failed.</param>
/// <param name="innerException">The loader's own failure.</param>
public sealed class NativeLibraryException(string message, Exception? innerException = null) : FastGfdmException(message, innerException);
