using System.Globalization;
using static FastGfdm.IO.Formulas.Instruction;

namespace FastGfdm.IO.Formulas;

/// <summary>
/// Turns a formula into postfix instructions by recursive descent, working out its constant parts on the way.
/// From loosest to tightest: or, and, not, comparisons, + −, * /, sign, power.
/// </summary>
/// <remarks>
/// General expression libraries follow C or a spreadsheet: there <c>^</c> is exclusive or, or binds looser than a sign, and
/// <c>0 &lt; x &lt; 1</c> compares a truth value with 1. Each of these would turn a correct formula into a wrong answer.
/// Chains of operators are loops here and the result is a flat list, so only nesting uses the call stack.
/// </remarks>
internal sealed class FormulaParser
{
    public const int MaxLength = 100_000;
    public const int MaxNesting = 200;

    private readonly List<Instruction> _program = [];
    private readonly FormulaLexer _lexer;
    private readonly FormulaScope _scope;
    private readonly FormulaUse _use;
    private int _nesting;

    private FormulaParser(string text, FormulaScope scope, FormulaUse use) => (_lexer, _scope, _use) = (new(text), scope, use);

    public static Formula Parse(string text, FormulaScope scope, FormulaUse use)
    {
        if (text.Length > MaxLength)
            throw new FormulaException(0, $"the formula has {text.Length} characters; the limit is {MaxLength}.");
        var parser = new FormulaParser(text, scope, use);
        parser.Disjunction();
        if (parser._lexer.Token != "")
            throw parser.Unexpected("an operator");
        return new Formula([.. parser._program]);
    }

    private void Disjunction()
    {
        Conjunction();
        while (_lexer.Accept("or"))
        {
            Conjunction();
            Emit(Operations.Or);
        }
    }

    private void Conjunction()
    {
        Negation();
        while (_lexer.Accept("and"))
        {
            Negation();
            Emit(Operations.And);
        }
    }

    private void Negation()
    {
        if (_lexer.Accept("not"))
        {
            Nested(Negation);
            Emit(Operations.Not);
            return;
        }
        Sum();
        Comparisons();
    }

    /// <summary>What follows the first operand: <c>a &lt; b &lt; c</c> means <c>a &lt; b and b &lt; c</c>.</summary>
    private void Comparisons()
    {
        if (Operations.Comparison(_lexer.Token) is not { } compare)
            return;
        _lexer.Advance();
        Sum();
        if (Operations.Comparison(_lexer.Token) is null)
        {
            Emit(compare);
            return;
        }
        Emit(new Link(compare));
        Nested(Comparisons);
        Emit(Operations.And);
    }

    private void Sum()
    {
        Product();
        while (_lexer.Token is ("+" or "-") and var symbol)
        {
            _lexer.Advance();
            Product();
            Emit(symbol == "+" ? Operations.Add : Operations.Subtract);
        }
    }

    private void Product()
    {
        Signed();
        while (_lexer.Token is ("*" or "/") and var symbol)
        {
            _lexer.Advance();
            Signed();
            Emit(symbol == "*" ? Operations.Multiply : Operations.Divide);
        }
    }

    private void Signed()
    {
        bool negative = false;
        for (; _lexer.Token is "+" or "-"; _lexer.Advance())
            negative ^= _lexer.Token == "-";
        Power();
        if (negative)
            Emit(Operations.Negate);
    }

    private void Power()
    {
        Operand();
        if (!_lexer.Accept("^") && !_lexer.Accept("**"))
            return;
        Nested(Signed);
        if (_program[^1] is Constant exponent && Operations.WholePower(exponent.Value) is { } power)
        {
            _program.RemoveAt(_program.Count - 1);
            Emit(power);
        }
        else
        {
            Emit(Operations.Power);
        }
    }

    private void Operand()
    {
        (string token, int offset) = (_lexer.Token, _lexer.Offset);
        if (_lexer.AtNumber)
        {
            if (!double.TryParse(token, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
                throw new FormulaException(offset, $"{Spelling.Quote(token)} is not a finite number.");
            _lexer.Advance();
            Emit(new Constant(value));
        }
        else if (_lexer.AtName && token is not ("and" or "or" or "not"))
        {
            _lexer.Advance();
            if (_lexer.Accept("("))
                Call(token, offset);
            else
                Emit(_scope.Resolve(token, offset, _use));
        }
        else
        {
            Expect("(", "a number, a name or '('");
            Nested(Disjunction);
            Expect(")", "')'");
        }
    }

    private void Call(string name, int offset)
    {
        if (name == "if")
        {
            Conditional();
            return;
        }
        Instruction? function = _scope.Tables.TryGetValue(name, out LookupTable? table) ? new Lookup(table) : null;
        if (function is null && !Operations.Functions.TryGetValue(name, out function))
        {
            string suggestion = Spelling.Suggest(name == "ln" ? "log" : name, [.. Operations.Functions.Keys, .. _scope.Tables.Keys, "if"]);
            throw new FormulaException(offset, $"unknown function {Spelling.Quote(name)}. {suggestion}");
        }

        bool takesMany = name is "min" or "max";
        string usage = $"{name} takes {(takesMany ? "two or more values" : function is Binary ? "two values" : "one value")}";
        Nested(Disjunction);
        if (function is Binary)
        {
            Expect(",", $"',' ({usage})");
            Nested(Disjunction);
        }
        Emit(function);
        while (takesMany && _lexer.Accept(","))
        {
            Nested(Disjunction);
            Emit(function);
        }
        Expect(")", $"')' ({usage})");
    }

    private void Conditional()
    {
        const string Usage = "as in if(condition, a, b)";
        Nested(Disjunction);
        int ifAt = Branch(), elseAt = Branch();
        Expect(")", $"')', {Usage},");
        _program[ifAt] = new If(elseAt - ifAt);
        _program[elseAt] = new Else(_program.Count - elseAt - 1);
        _program.Add(new EndIf());

        // Leaves room for the jump over the branch, whose length is not yet known.
        int Branch()
        {
            Expect(",", $"',', {Usage},");
            int jumpAt = _program.Count;
            _program.Add(new EndIf());
            Nested(Disjunction);
            return jumpAt;
        }
    }

    private void Emit(Instruction instruction)
    {
        (int operands, Instruction result) = (instruction, _program) switch
        {
            (Unary f, [.., Constant a]) => (1, new Constant(f.Apply(a.Value))),
            (Lookup f, [.., Constant a]) => (1, new Constant(f.Table.At(a.Value))),
            (Binary f, [.., Constant a, Constant b]) => (2, new Constant(f.Apply(a.Value, b.Value))),
            _ => (0, instruction),
        };
        _program.RemoveRange(_program.Count - operands, operands);
        _program.Add(result);
    }

    private void Nested(Action parse)
    {
        if (++_nesting > MaxNesting)
            throw new FormulaException(_lexer.Offset, $"the formula is nested more than {MaxNesting} deep, which is the limit.");
        parse();
        _nesting--;
    }

    private void Expect(string token, string description)
    {
        if (!_lexer.Accept(token))
            throw Unexpected(description);
    }

    private FormulaException Unexpected(string expected)
    {
        string hint = _lexer.Token switch
        {
            "=" => " To compare, write ==.",
            "&" or "|" or "!" => " Write and, or, not.",
            "," => " A decimal number takes a point, as in 0.5.",
            _ when expected == "an operator" && (_lexer.AtName || _lexer.Token == "(") => " To multiply, write *.",
            _ => "",
        };
        string found = _lexer.Token == "" ? "the formula ends" : $"found {Spelling.Quote(_lexer.Token)}";
        return new FormulaException(_lexer.Offset, $"expected {expected} but {found}.{hint}");
    }
}
