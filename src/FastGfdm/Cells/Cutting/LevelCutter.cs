using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// Splits a convex part until no expression jumps within any of it. Interval arithmetic proves where no surface is, so none can hide.
/// A flat surface is cut exactly. For a curved one the part is halved until a plane can stand for it.
/// </summary>
/// <param name="origin">The parts are measured from here, and the expressions from zero.</param>
/// <param name="tolerance">A surface this close to a part's own does not cut it.</param>
/// <param name="finest">A part is not halved below this width, which ends the search round a point where surfaces cross.</param>
internal sealed class LevelCutter<T>(Point origin, double tolerance, double finest)
    where T : class, IConvexPart<T>
{
    /// <summary>Bounds the time for a formula with more detail than a cell can hold, such as a fine random field.</summary>
    private const int MostHalvings = 20_000;

    private readonly Stack<Job> _pending = [];
    private int _halvings;

    /// <summary>Whether some detail had to be left unresolved.</summary>
    public bool GaveUp => _halvings > MostHalvings;

    /// <summary>Adds the parts, each with the expressions as they are in it.</summary>
    public void Cut(T whole, Expression?[] expressions, List<(T Part, Expression?[] Expressions)> done)
    {
        _pending.Push(new Job(whole, expressions, []));
        while (_pending.TryPop(out Job job))
        {
            if (Advance(job) is Expression?[] settled)
                done.Add((job.Part, settled));
        }
    }

    /// <summary>Takes branches until none is left, and returns the expressions; or splits the part, and returns null.</summary>
    private Expression?[]? Advance(Job job)
    {
        Expression?[] expressions = job.Expressions;
        if (!expressions.HaveJumps())
            return expressions;

        var outline = Outline.Of(job.Part, origin);
        while ((expressions = expressions.Within(outline.Frame)).FirstSwitch(outline.Frame) is Expression level)
        {
            var fit = new LevelFit<T>(job.Part, outline, level, tolerance);
            if (fit.Sign is bool known)
            {
                expressions = expressions.Assume(level, known);
                continue;
            }

            Approximation found = fit.Approximate(() => Rivals(level, expressions, job.Curved, outline.Frame));
            if (found.Halving is Point direction && TryHalve(job with { Expressions = expressions }, outline, direction))
                return null;
            if (found.Plane is Plane plane && job.Part.Split(plane, found.IsCurved ? level : null) is (T back, T front))
            {
                Expression[] curved = found.IsCurved ? [.. job.Curved, level] : job.Curved;
                _pending.Push(new Job(front, expressions.Assume(level, positive: true), curved));
                _pending.Push(new Job(back, expressions.Assume(level, positive: false), curved));
                return null;
            }
            bool isPositive = (found.Plane?.Height(job.Part.Centroid) ?? level.At(origin + job.Part.Centroid)) > 0;
            expressions = expressions.Assume(level, isPositive);
        }
        return expressions;
    }

    private bool TryHalve(Job job, Outline outline, Point direction)
    {
        if (outline.Width(direction) < finest || ++_halvings > MostHalvings)
            return false;
        if (job.Part.Split(new Plane(direction, Point.Dot(direction, job.Part.Centroid), Plane.Wall)) is not (T back, T front))
            return false;
        _pending.Push(job with { Part = front });
        _pending.Push(job with { Part = back });
        return true;
    }

    /// <summary>The other surfaces that may run beside one: those that have cut the part already, and the next few to come.</summary>
    private static List<Expression> Rivals(Expression level, Expression?[] expressions, Expression[] earlier, Frame frame)
    {
        const int MostAhead = 8;
        List<Expression> rivals = [.. earlier];
        Queue<Expression?[]> branches = new([expressions.Assume(level, positive: false), expressions.Assume(level, positive: true)]);
        while (rivals.Count < earlier.Length + MostAhead && branches.TryDequeue(out Expression?[]? branch))
        {
            branch = branch.Within(frame);
            if (branch.FirstSwitch(frame) is not Expression next || rivals.Contains(next))
                continue;
            rivals.Add(next);
            branches.Enqueue(branch.Assume(next, positive: false));
            branches.Enqueue(branch.Assume(next, positive: true));
        }
        return rivals;
    }

    /// <summary>A part that is still to be looked at, and the curved surfaces that bound it.</summary>
    private readonly record struct Job(T Part, Expression?[] Expressions, Expression[] Curved);
}
