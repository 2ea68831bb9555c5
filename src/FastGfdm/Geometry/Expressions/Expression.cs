namespace FastGfdm.Geometry.Expressions;

/// <summary>
/// A function of the position whose form is known, so that it can be bounded over a whole region and taken apart at its jumps.
/// A condition is 1 where it holds and 0 elsewhere. Expressions never change, and are equal if they have the same form.
/// </summary>
/// <remarks>
/// A <i>jump</i> is a comparison or a floor. A <i>kink</i> is any other place at which a function stops being smooth: that of an
/// abs, min or max, the cut of an atan2, a pole, or the end of the domain of a root. Both are <i>branches</i>, and each depends
/// on the sign of its <i>level</i> function.
/// </remarks>
internal abstract partial class Expression : IEquatable<Expression>
{
    /// <summary>Counts stop here, since subtrees that are shared can make them overflow.</summary>
    public const int MaxSize = 1 << 24;

    private readonly Expression[] _operands;
    private readonly Traits _traits;
    private readonly int _hash;

    /// <param name="label">The hash of what tells this node from others of its class with the same operands.</param>
    /// <param name="own">The traits of this node, apart from those of its operands.</param>
    /// <param name="operands">The expressions that this one is a function of.</param>
    protected Expression(int label, Traits own, params Expression[] operands)
    {
        _operands = operands;
        (_traits, _hash) = (own, HashCode.Combine(GetType(), label));
        (Size, Depth, Kinks) = (1, 1, own.HasFlag(Traits.Kink) ? 1 : 0);
        foreach (Expression operand in operands)
        {
            _traits |= operand._traits;
            _hash = HashCode.Combine(_hash, operand._hash);
            Size = Math.Min(MaxSize, Size + operand.Size);
            Kinks = Math.Min(MaxSize, Kinks + operand.Kinks);
            Depth = Math.Max(Depth, operand.Depth + 1);
        }
    }

    [Flags]
    protected enum Traits
    {
        None = 0,
        Jump = 1,
        Kink = 2,
        Partial = 4,
        Normal = 8,
    }

    /// <summary>The value, if it is the same everywhere.</summary>
    public double? Constant => (this as Number)?.Value;

    public bool HasJumps => _traits.HasFlag(Traits.Jump);

    /// <summary>Whether there are neither jumps nor kinks.</summary>
    public bool IsSmooth => (_traits & (Traits.Jump | Traits.Kink)) == 0;

    /// <summary>Whether the value may be NaN on some volume, as that of a root is where its argument is negative.</summary>
    public bool IsPartial => _traits.HasFlag(Traits.Partial);

    public bool UsesNormal => _traits.HasFlag(Traits.Normal);

    /// <summary>The number of nodes that an evaluation may visit.</summary>
    public int Size { get; }

    public int Depth { get; }

    public int Kinks { get; }

    /// <summary>Whether the value is always 0 or 1.</summary>
    public virtual bool IsCondition => false;

    /// <summary>Whether the form alone shows that no value is negative.</summary>
    public virtual bool IsNeverNegative => IsCondition;

    /// <summary>The number of terms, in a sum with constant factors, that <see cref="Unfold"/> could take apart.</summary>
    public virtual int Folds => 0;

    /// <summary>The level function of this node's own branch, if it has one.</summary>
    protected virtual Expression? Level => null;

    /// <summary>The value at a position. The normal is zero until <see cref="OnWall"/> gives it.</summary>
    public abstract double At(Point position);

    public Point Gradient(Point position) => Differentiate(position).Gradient;

    /// <summary>The value and the gradient, in one pass.</summary>
    public abstract (double Value, Point Gradient) Differentiate(Point position);

    /// <summary>Holds every value in a box that is a number, by plain interval arithmetic.</summary>
    public abstract Interval Range(in Bounds box);

    /// <summary>The Taylor model over a frame. A branch that is open in the frame is known by its range alone.</summary>
    public Quadratic Expand(in Frame frame) => Restrict(new Window(frame, IsPointwise: true)).Model(frame).Tightened();

    /// <summary>
    /// This expression with every branch taken that is decided throughout a frame; the same object if there is none. An equality
    /// of smooth values that differ somewhere in the frame holds on no volume, and becomes false.
    /// </summary>
    public Expression Within(in Frame frame) => IsSmooth ? this : Restrict(new Window(frame, IsPointwise: false));

    /// <summary>Like <see cref="Within"/>, but an equality stays open where it may hold at some points.</summary>
    public Expression AtPointsOf(in Frame frame) => IsSmooth ? this : Restrict(new Window(frame, IsPointwise: true));

    /// <summary>
    /// The smooth level function of an innermost branch on which a jump depends, or null if no jump is left. Repeating
    /// <see cref="Within"/>, this and <see cref="Assume"/> ends in an expression without jumps.
    /// </summary>
    public Expression? FirstSwitch(in Frame frame) => FindSwitch(frame, decidesJump: false);

    /// <summary>This expression where a level function is positive, or negative: every branch on that level is taken.</summary>
    public Expression Assume(Expression level, bool positive)
    {
        if (IsSmooth)
            return this;
        Expression assumed = TakeSide(level, positive) ?? Map((level, positive), static (e, side) => e.Assume(side.level, side.positive));
        return ReferenceEquals(assumed, this) ? this : assumed.Assume(level, positive);
    }

    /// <summary>This expression on a flat wall with a given outward normal.</summary>
    public virtual Expression OnWall(Point normal) => UsesNormal ? Map(normal, static (e, n) => e.OnWall(n)) : this;

    public bool Equals(Expression? other) => ReferenceEquals(this, other)
        || (other is not null && _hash == other._hash && HasLabelOf(other) && _operands.AsSpan().SequenceEqual(other._operands));

    public sealed override bool Equals(object? obj) => Equals(obj as Expression);

    public sealed override int GetHashCode() => _hash;

    /// <summary>The Taylor model with the branches as they stand.</summary>
    public virtual Quadratic Model(in Frame frame) => Quadratic.Enclosing(Range(frame.Bounds));

    /// <summary>Takes the branches that a window decides, from the innermost out.</summary>
    public virtual Expression Restrict(in Window window)
    {
        if (IsSmooth)
            return this;
        Expression first = _operands[0].Restrict(window);
        Expression second = _operands.Length > 1 ? _operands[1].Restrict(window) : first;
        if (ReferenceEquals(first, _operands[0]) && ReferenceEquals(second, _operands[^1]))
            return Decide(window);
        return With([first, second]).Restrict(window);
    }

    /// <summary>
    /// The inequality that has this expression on one side, as conditions with simpler level functions; null if there are none.
    /// It is asked only where <see cref="Folds"/> is 1.
    /// </summary>
    public virtual Expression? Unfold(Inequality inequality) => null;

    /// <summary>Whether another node is of the same class, and differs at most in its operands.</summary>
    protected abstract bool HasLabelOf(Expression other);

    /// <summary>The same function of other operands, simplified.</summary>
    protected abstract Expression With(ReadOnlySpan<Expression> operands);

    /// <summary>What this node is on one side of its <see cref="Level"/>.</summary>
    protected virtual Expression Side(bool positive) => this;

    /// <summary>Takes this node's own branch, if a window decides it. The operands are restricted already.</summary>
    protected virtual Expression Decide(in Window window)
    {
        if (Level is not { IsPartial: false } level)
            return this;
        Interval range = window.RangeAboutZero(level);
        return range.Low >= 0 ? Side(true) : range.High < 0 ? Side(false) : this;
    }

    /// <summary>Takes this node's own branch if it is on a given level; else null.</summary>
    protected virtual Expression? TakeSide(Expression level, bool positive)
    {
        if (Level is not { } own)
            return null;
        return own.Equals(level) ? Side(positive) : Sum.AreOpposite(own, level) ? Side(!positive) : null;
    }

    /// <summary>The switch of this node's own branch, once its operands are smooth.</summary>
    protected virtual Expression? OwnSwitch(in Frame frame) => Level;

    private Expression? FindSwitch(in Frame frame, bool decidesJump)
    {
        if (decidesJump ? IsSmooth : !HasJumps)
            return null;
        decidesJump |= this is Comparison or Staircase;
        foreach (Expression operand in _operands)
        {
            if (operand.FindSwitch(frame, decidesJump) is { } level)
                return level;
        }
        return decidesJump && OwnSwitch(frame) is { IsSmooth: true } own ? own : null;
    }

    private Expression Map<TState>(TState state, Func<Expression, TState, Expression> change)
    {
        Expression[]? changed = null;
        for (int k = 0; k < _operands.Length; k++)
        {
            Expression operand = change(_operands[k], state);
            if (!ReferenceEquals(operand, _operands[k]))
                (changed ??= [.. _operands])[k] = operand;
        }
        return changed is null ? this : With(changed);
    }
}
