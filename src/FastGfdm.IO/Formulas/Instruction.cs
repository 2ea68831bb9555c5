using FastGfdm.Geometry.Expressions;

namespace FastGfdm.IO.Formulas;

/// <summary>One step of a formula in postfix order, which works on a stack of numbers. Truth is 1 and falsehood 0.</summary>
internal abstract record Instruction
{
    /// <summary>Pushes a number.</summary>
    public sealed record Constant(double Value) : Instruction;

    /// <summary>Pushes a value that depends on the site. A column has no description.</summary>
    public sealed record Variable(Field Read, Expression? Description = null) : Instruction;

    /// <summary>Pushes the time, or else <c>u</c>.</summary>
    public sealed record State(bool IsTime) : Instruction;

    /// <summary>Replaces the top of the stack with a table's value for it.</summary>
    public sealed record Lookup(LookupTable Table) : Instruction;

    /// <summary>Replaces the top of the stack with a static function of it.</summary>
    public sealed record Unary(Func<double, double> Apply, Func<Expression, Expression> Describe) : Instruction;

    /// <summary>Replaces the top two with a static function of them.</summary>
    public sealed record Binary(Func<double, double, double> Apply, Func<Expression, Expression, Expression> Describe) : Instruction
    {
        /// <summary>The kind of chain that this operation can be a link of, if any.</summary>
        public ChainKind? Chain { get; init; }

        /// <summary>Whether this is the inverse of the chain's operation.</summary>
        public bool Inverts { get; init; }
    }

    /// <summary>A comparison that leaves its right side on top, for the next one in a chain such as <c>0 &lt; x &lt; 1</c>.</summary>
    public sealed record Link(Binary Comparison) : Instruction;

    /// <summary>Pops a condition and, if it is false, skips to after the matching <see cref="Else"/>.</summary>
    /// <param name="Skip">The number of instructions to skip.</param>
    public sealed record If(int Skip) : Instruction;

    /// <summary>Skips to the matching <see cref="EndIf"/>.</summary>
    /// <param name="Skip">The number of instructions to skip.</param>
    public sealed record Else(int Skip) : Instruction;

    /// <summary>Where the two branches meet.</summary>
    public sealed record EndIf : Instruction;
}
