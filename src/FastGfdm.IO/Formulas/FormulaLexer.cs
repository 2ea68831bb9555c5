namespace FastGfdm.IO.Formulas;

/// <summary>Cuts a formula into numbers, names and symbols, one at a time.</summary>
internal sealed class FormulaLexer
{
    private readonly string _text;
    private int _end;

    public FormulaLexer(string text)
    {
        _text = text;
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
        Offset = _end;
        if (char.IsAsciiDigit(Peek(0)) || Peek(0) == '.')
            SkipNumber();
        else if (IsNamePart(Peek(0)))
            SkipWhile(IsNamePart);
        else if ((Peek(0), Peek(1)) is ('<' or '>' or '=' or '!', '=') or ('*', '*'))
            _end += 2;
        else if (_end < _text.Length)
            _end += char.IsSurrogatePair(Peek(0), Peek(1)) ? 2 : 1;

        // Formulas pasted from a document have the typographer's minus sign.
        Token = _text[Offset.._end].Replace('\u2212', '-');
    }

    private void SkipNumber()
    {
        SkipWhile(c => char.IsAsciiDigit(c) || c == '.');
        int digitsAt = Peek(1) is '+' or '-' or '\u2212' ? 2 : 1;
        if (Peek(0) is 'e' or 'E' && char.IsAsciiDigit(Peek(digitsAt)))
        {
            _end += digitsAt;
            SkipWhile(char.IsAsciiDigit);
        }
    }

    private char Peek(int ahead) => _end + ahead < _text.Length ? _text[_end + ahead] : '\0';

    private void SkipWhile(Func<char, bool> belongs)
    {
        while (_end < _text.Length && belongs(_text[_end]))
            _end++;
    }
}
