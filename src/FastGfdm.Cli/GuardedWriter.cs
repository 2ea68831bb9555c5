using System.Text;

namespace FastGfdm.Cli;

/// <summary>Passes text on until a write fails. It then keeps the failure, and drops the rest.</summary>
internal sealed class GuardedWriter(TextWriter inner) : TextWriter
{
    /// <summary>An <see cref="UnauthorizedAccessException"/> if the stream is closed, or else an <see cref="IOException"/>.</summary>
    public Exception? Failure { get; private set; }

    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Guard(() => inner.Write(value));

    public override void Write(char[] buffer, int index, int count) => Guard(() => inner.Write(buffer, index, count));

    public override void Write(string? value) => Guard(() => inner.Write(value));

    public override void WriteLine(string? value) => Guard(() => inner.WriteLine(value));

    public override void Flush() => Guard(inner.Flush);

    private void Guard(Action write)
    {
        try
        {
            if (Failure is null)
                write();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            Failure = failure;
        }
    }
}
