using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Laws;
using static FastGfdm.IO.Formulas.Instruction;

namespace FastGfdm.IO.Formulas;

/// <summary>
/// Bounds every part of a formula over a span of time by interval arithmetic, with the position anywhere in the domain. A switch is
/// where the bounds of a comparison, a floor or a table's row number change. A pulse is where any part leaves the bounds of both ends.
/// </summary>
internal sealed class FormulaTimeline : ITimeline
{
    /// <summary>A part that leaves the bounds of both ends by this share of its size has a pulse.</summary>
    private const double PulseShare = 0.05;

    /// <summary>A part whose middle is this share of its size from the mean of its ends is not resolved.</summary>
    private const double UnresolvedShare = 0.3;

    /// <summary>Bounds that are too wide cost halvings. A search that has found nothing after so many stops.</summary>
    private const int MostHalvings = 4000;

    /// <summary>Enough halvings to reach the rounding of the time.</summary>
    private const int MostDepth = 56;

    private readonly Instruction[] _program;

    /// <summary>For each operation: its form, as a function of x and y.</summary>
    private readonly Expression?[] _forms;

    /// <summary>One for each thread: a problem may serve several runs at once.</summary>
    [ThreadStatic]
    private static Interval[]? _scratch;

    public FormulaTimeline(Instruction[] program)
    {
        _program = program;
        _forms = Array.ConvertAll(program, instruction => instruction switch
        {
            Unary function => function.Describe(Expression.X),
            Binary function => function.Describe(Expression.X, Expression.Y),
            Link link => link.Comparison.Describe(Expression.X, Expression.Y),
            Variable variable => variable.Description,
            _ => null,
        });
    }

    public double FirstSwitch(double from, double to, in Bounds box)
    {
        var search = new Search(this, box);
        search.Bound(from, from, search.First);
        return search.Switch(from, to, 0);
    }

    public double FirstPulse(double from, double to, in Bounds box)
    {
        var search = new Search(this, box);
        search.Bound(from, from, search.First);
        search.Bound(to, to, search.Last);
        search.Bound(from, to, search.Trial);
        for (int k = 0; k < _program.Length; k++)
        {
            Interval ends = search.First[k].Union(search.Last[k]);
            double size = double.IsFinite(search.Trial[k].Magnitude) ? search.Trial[k].Magnitude : ends.Magnitude;
            search.First[k] = new Interval(ends.Low - PulseShare * size, ends.High + PulseShare * size);
        }
        return search.Pulse(from, to, 0);
    }

    public bool IsResolved(double from, double to, in Bounds box)
    {
        var search = new Search(this, box);
        search.Bound(from, from, search.First);
        search.Bound(to, to, search.Last);
        search.Bound(0.5 * (from + to), 0.5 * (from + to), search.Trial);
        for (int k = 0; k < _program.Length; k++)
        {
            (Interval first, Interval middle, Interval last) = (search.First[k], search.Trial[k], search.Last[k]);
            Interval line = 0.5 * (first + last);
            double bend = Math.Max(Math.Abs(middle.Low - line.Low), Math.Abs(middle.High - line.High));
            if (bend > UnresolvedShare * first.Union(middle).Union(last).Magnitude)
                return false;
        }
        return true;
    }

    public bool MayDiffer(double first, double second, in Bounds box)
    {
        var search = new Search(this, box);
        search.Bound(first, first, search.First);
        search.Bound(second, second, search.Last);
        (Interval before, Interval after) = (search.First[_program.Length - 1], search.Last[_program.Length - 1]);
        return !before.Contains(after) || !after.Contains(before);
    }

    /// <summary>The bounds of a table's row number take the place of a second part.</summary>
    private static Interval Rows(LookupTable table, Interval arguments) =>
        new(LookupTable.CountUpTo(table.Arguments, arguments.Low), LookupTable.CountUpTo(table.Arguments, arguments.High));

    private ref struct Search
    {
        private readonly FormulaTimeline _formula;
        private readonly Bounds _box;
        private readonly Span<Interval> _stack;
        private int _halvings;

        public Search(FormulaTimeline formula, in Bounds box)
        {
            int length = formula._program.Length;
            if (_scratch is null || _scratch.Length < 7 * length)
                _scratch = new Interval[7 * length];
            (_formula, _box) = (formula, box);
            First = _scratch.AsSpan(0, 2 * length);
            Last = _scratch.AsSpan(2 * length, 2 * length);
            Trial = _scratch.AsSpan(4 * length, 2 * length);
            _stack = _scratch.AsSpan(6 * length, length);
        }

        /// <summary>The bounds of each instruction's value, and then those of its switch, which are zero if it has none.</summary>
        public Span<Interval> First { get; }

        public Span<Interval> Last { get; }

        public Span<Interval> Trial { get; }

        private readonly int Length => _formula._program.Length;

        public double Switch(double from, double to, int depth)
        {
            Bound(from, to, Trial);
            if (!Leaves(Trial[Length..], First[Length..]) || ++_halvings > MostHalvings)
            {
                // Bounds may also narrow, as when a moving front has passed the last of the domain.
                Bound(to, to, Trial);
                if (!Leaves(First[Length..], Trial[Length..]))
                    return double.PositiveInfinity;
            }
            double middle = 0.5 * (from + to);
            if (depth == MostDepth || middle <= from || middle >= to)
                return to;
            double earlier = Switch(from, middle, depth + 1);
            return double.IsFinite(earlier) ? earlier : Switch(middle, to, depth + 1);
        }

        public double Pulse(double from, double to, int depth)
        {
            double middle = 0.5 * (from + to);
            Bound(from, to, Trial);
            if (!Leaves(Trial[..Length], First) || depth == MostDepth || middle <= from || middle >= to || ++_halvings > MostHalvings)
                return double.PositiveInfinity;
            Bound(middle, middle, Trial);
            if (Leaves(Trial[..Length], First))
                return middle;
            double earlier = Pulse(from, middle, depth + 1);
            return double.IsFinite(earlier) ? earlier : Pulse(middle, to, depth + 1);
        }

        /// <summary>
        /// Both branches of an <c>if</c> are bounded. <c>u</c> and the columns count as 1, since only changes in time matter.
        /// </summary>
        public readonly void Bound(double from, double to, Span<Interval> bounds)
        {
            int top = -1;
            bounds[Length..].Clear();
            for (int k = 0; k < Length; k++)
            {
                Expression? form = _formula._forms[k];
                int result = top;
                switch (_formula._program[k])
                {
                    case Constant constant:
                        _stack[result = ++top] = new Interval(constant.Value, constant.Value);
                        break;
                    case Variable or State:
                        bool isTime = _formula._program[k] is State { IsTime: true };
                        _stack[result = ++top] = isTime ? new Interval(from, to) : form?.Range(_box) ?? new Interval(1, 1);
                        break;
                    case Lookup lookup:
                        bounds[Length + k] = Rows(lookup.Table, _stack[top]);
                        _stack[top] = lookup.Table.Range(_stack[top]);
                        break;
                    case Unary:
                        _stack[top] = Apply(form!, _stack[top], default);
                        break;
                    case Binary or Link:
                        _stack[result = top - 1] = Apply(form!, _stack[top - 1], _stack[top]);
                        top -= _formula._program[k] is Link ? 0 : 1;
                        break;
                    case EndIf:
                        result = top -= 2;
                        (Interval truth, Interval then, Interval otherwise) = (_stack[top], _stack[top + 1], _stack[top + 2]);
                        _stack[top] = truth.Mignitude > 0 ? then : truth.Magnitude == 0 ? otherwise : then.Union(otherwise);
                        break;
                }
                bounds[k] = _stack[result];
                if (form is { HasJumps: true })
                    bounds[Length + k] = bounds[k];
            }
        }

        private static Interval Apply(Expression form, Interval a, Interval b) =>
            form.Range(new Bounds(new Point(a.Low, b.Low), new Point(a.High, b.High)));

        private static bool Leaves(ReadOnlySpan<Interval> bounds, ReadOnlySpan<Interval> limits)
        {
            for (int k = 0; k < bounds.Length; k++)
            {
                if (!limits[k].Contains(bounds[k]))
                    return true;
            }
            return false;
        }
    }
}
