namespace FastGfdm.IO.Formulas;

/// <summary>Cuts a formula into numbers, names and symbols, one at a time.</summary>
internal sealed class FormulaLexer
{
    private readonly string text;
    private int end;

    public FormulaLexer(string text)
    {
        this.text = text;
        Advance();
    }

    /// <summary>The current token; empty at the end of the formula.</summary>
    public string Token { get; private set; } = "";

    public int Offset { get; private set; }

    public bool AtNumber => Token.Length > 0 && (char.IsAsciiDigit(Token[0]) || Token[0] == '.');

    public bool AtName => IsName(Token);

    public static bool IsName(string word) => word.Length > 0 && !char.IsDigit(word[0]) && word.All(IsNamePart);

    public static bool IsNamePart(char c) => char.IsLetterOrDigit(c) || c == '_';

    /// <summary>Moves past the current token if it is <paramref name="token"/>.</summary>
    public bool Accept(string token)
    {
        if (Token != token)
            return false;
        Advance();
        return true;
    }

    public void Advance()
    {
        SkipWhile(char.IsWhiteSpace);
        Offset = end;
        if (char.IsAsciiDigit(Peek(0)) || Peek(0) == '.')
            SkipNumber();
        else if (IsNamePart(Peek(0)))
            SkipWhile(IsNamePart);
        else if ((Peek(0), Peek(1)) is ('<' or '>' or '=' or '!', '=') or ('*', '*'))
            end += 2;
        else if (end < text.Length)
            end += char.IsSurrogatePair(Peek(0), Peek(1)) ? 2 : 1;

        // Formulas pasted from a document have the typographer's minus sign.
        Token = text[Offset..end].Replace('\u2212', '-');
    }

    private void SkipNumber()
    {
        SkipWhile(c => char.IsAsciiDigit(c) || c == '.');
        int digitsAt = Peek(1) is '+' or '-' or '\u2212' ? 2 : 1;
        if (Peek(0) is 'e' or 'E' && char.IsAsciiDigit(Peek(digitsAt)))
        {
            end += digitsAt;
            SkipWhile(char.IsAsciiDigit);
        }
    }

    private char Peek(int ahead) => end + ahead < text.Length ? text[end + ahead] : '\0';

    private void SkipWhile(Func<char, bool> belongs)
    {
        while (end < text.Length && belongs(text[end]))
            end++;
    }
}
