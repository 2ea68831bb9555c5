namespace FastGfdm.IO.Formulas;

/// <summary>A fault in a formula. The caller knows the file and the line, and makes a refusal of it.</summary>
/// <param name="offset">The index of the character at which the fault starts.</param>
/// <param name="message">The cause and the remedy.</param>
internal sealed class FormulaException(int offset, string message) : Exception(message)
{
    public int Offset { get; } = offset;
}
