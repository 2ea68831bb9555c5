using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Fitting;

/// <summary>A place where a sheet crosses a circle round a crease, at an angle in radians.</summary>
internal readonly record struct Branch(double Angle, Jump Jump, Point Direction);

/// <summary>Finds where sheets meet, by Newton's method on their tangent planes. For one thread.</summary>
internal sealed class FeatureFinder(SheetProbe probe)
{
    /// <summary>The sides of the polygon along which a circle round a crease is searched. Each may hold several jumps.</summary>
    private const int Chords = 16;

    /// <summary>The most sheets that one foot is tried with. The other feet round a junction find the rest.</summary>
    private const int MostAttempts = 4;

    /// <summary>Flat sheets need one step of Newton's method, and curved ones gain a digit or more with each.</summary>
    private const int MostIterations = 5;

    /// <summary>The sine of the least bend of one sheet that counts as a crease, and that of the sharpest wedge between two.</summary>
    private const double LeastBend = 0.37, LeastWedge = 0.031;

    /// <summary>The sine of the sharpest wedge between two interfaces, which unlike a wall's have normals with errors.</summary>
    private const double LeastInnerWedge = 3 * LeastWedge;

    /// <summary>Planes have grown parallel below this sine. It is less than the least wedge, which must not be lost on the way.</summary>
    private const double ParallelSine = 0.9 * LeastWedge;

    /// <summary>The turn of a crease's frame, in radians: too small to take a sample out of the sharpest wedge.</summary>
    private const double FrameTurn = 0.2 * LeastWedge;

    /// <summary>Directions within 26° of each other belong to one sheet.</summary>
    private const double SameSheetCosine = 0.9;

    /// <summary>The least distance from a crease, as a multiple of h, at which a foot is still clear of the other sheet.</summary>
    private const double CloseToCrease = 1.5 * Gauge.Detail;

    /// <summary>The circle that counts branches lies within a detail, but its chords must be many skins long.</summary>
    private const double BranchRadius = 0.5 * Gauge.Detail, BranchRadiusInSkins = 50;

    /// <summary>The radius round the middle of a chord, as a share of its length, that just leaves out the feet at its ends.</summary>
    private const double BetweenShare = 0.47;

    /// <summary>A normal lies between two others if it is nearer to both than this share of their difference.</summary>
    private const double GradualShare = 0.83;

    /// <summary>A curve keeps one crease in this multiple of h: less than a step, so that each ring has one near it.</summary>
    private const double CreaseGap = 0.27;

    /// <summary>In a step of Newton's method a foot keeps this share of its distance from the meeting, and so stays on its sheet.</summary>
    private const double KeptShare = 0.13;

    /// <summary>The details that it keeps at least. On a wall it measures no normal, and must come close to find the right facet.</summary>
    private const double KeptDetails = 4, KeptDetailsOnWall = 0.3;

    /// <summary>A meeting farther from a foot than this multiple of h is left to nearer feet. A wall has no feet of its own.</summary>
    private const double FarthestMeeting = 1.2 * Gauge.FeatureReach, FarthestMeetingOnWall = 2 * Gauge.FeatureReach;

    /// <summary>How far a sheet may leave its tangent plane on the way to the meeting, as a share of the way.</summary>
    private const double CurvingShare = 0.3;

    /// <summary>A meeting that moves by less than this multiple of h, well below a detail, has been found.</summary>
    private const double Settled = 0.1 * Gauge.Detail;

    private static readonly (double Sin, double Cos)[] Circle = SheetProbe.Circle(Chords);

    private readonly List<int> _facets = [];

    /// <summary>The creases beside a tile's own feet. <paramref name="feet"/> has its neighbours' too.</summary>
    public List<Crease> Creases(List<Foot> own, Bins<Foot> feet)
    {
        var creases = new Bins<Crease>().Over(probe.Tile);
        foreach (Foot foot in own)
        {
            double h = probe.H(foot.Position);
            if (!MayMeetAny(foot, feet, h))
                continue;
            foreach (Foot partner in Partners(foot.Position, feet, h, other => MayMeet(foot, other)))
            {
                if (TurnsGradually(foot, partner, feet, h))
                    continue;
                Point axis = Point.Cross(foot.Normal, partner.Normal).Normalized();
                var guess = new Crease(Meeting([foot, partner], foot.Position), axis, foot, partner);
                if (IsKnown(guess, creases, h) || Refine(guess, h) is not Crease crease)
                    continue;
                if (!IsKnown(crease, creases, h) && Branches(crease, h) is not null)
                    creases.Add(crease);
            }
        }
        return creases.Items;
    }

    /// <summary>The places where a third sheet cuts the curves of some creases.</summary>
    public List<Corner> Corners(List<Crease> creases, Bins<Foot> feet)
    {
        List<Corner> corners = [];
        foreach (Crease crease in creases)
        {
            double h = probe.H(crease.Position);
            bool IsNew(Point p) => !corners.Exists(corner => (corner.Position - p).Length < Gauge.Detail * h);
            foreach (Foot third in Partners(crease.Position, feet, h, other => MayCut(crease, other)))
            {
                Span<Foot> three = [crease.First, crease.Second, third];
                if (!IsNew(Meeting(three, crease.Position)) || Converge(three, crease.Position, h) is not Point position)
                    continue;
                Domain domain = probe.Medium.Domain;
                if (IsNew(position) && (domain.Contains(position) || domain.NearestWithin(position, Gauge.Detail * h) >= 0))
                    corners.Add(new Corner(position, three.ToArray()));
            }
        }
        return corners;
    }

    /// <summary>Moves a guess onto the true crease, keeping its place along the curve.</summary>
    public Crease? Refine(Crease guess, double h)
    {
        Span<Foot> two = [guess.First, guess.Second];
        if (Converge(two, guess.Position, h) is not Point position)
            return null;
        Point axis = Point.Cross(two[0].Normal, two[1].Normal).Normalized();
        Foot Beside(Foot first, Foot last)
        {
            Point offset = first.Position - position;
            Point along = Point.Cross(axis, last.Normal);
            return last with { Position = position + Point.Dot(offset, along) * along };
        }
        return new Crease(position, axis, Beside(guess.First, two[0]), Beside(guess.Second, two[1]));
    }

    /// <summary>The point of a crease's curve that is level with a guess.</summary>
    public Crease? Slide(Crease from, Point guess, double h)
    {
        // Feet that stand well off the curve find a sheet that bends, but miss one that has narrowed, as in a sharp corner.
        Foot Close(Foot foot) => foot with { Position = guess + CloseToCrease * h * (foot.Position - from.Position).Normalized() };
        return Refine(from.Moved(guess - from.Position), h)
            ?? Refine(new Crease(guess, from.Axis, Close(from.First), Close(from.Second)), h);
    }

    /// <summary>The crease of two sheets at a point that they share, or null if they do not both leave it.</summary>
    public Crease? CreaseAt(Point p, Point axis, Foot first, Foot second, double h)
    {
        List<Branch> branches = Branches(new Crease(p, axis, first, second), h) ?? [];
        Foot? Beside(Foot foot)
        {
            Point along = Point.Cross(axis, foot.Normal);
            foreach (Branch branch in branches)
            {
                double cosine = Point.Dot((branch.Jump.Position - p).Normalized(), along);
                if (branch.Jump.IsWall == foot.IsWall && Math.Abs(cosine) > SameSheetCosine)
                    return foot with { Position = p + Math.CopySign(Gauge.StandOff * h, cosine) * along };
            }
            return null;
        }
        return Beside(first) is Foot one && Beside(second) is Foot other ? new Crease(p, axis, one, other) : null;
    }

    /// <summary>The sheets that leave a crease, or null if they make no feature.</summary>
    public List<Branch>? Branches(Crease crease, double h)
    {
        List<Branch> branches = Crossings(crease, Math.Max(BranchRadius * h, BranchRadiusInSkins * probe.Jumps.Skin));

        // Half the least bend will do here, since the feet that led to this crease have shown the whole.
        bool bends = branches is [Branch first, Branch second]
            ? Math.Abs(second.Angle - first.Angle - Math.PI) > 0.5 * LeastBend
            : branches.Count > 2;
        return bends && branches.Exists(branch => !branch.Jump.IsWall) ? branches : null;
    }

    /// <summary>The sheets that cross a circle round a crease, by ascending angle.</summary>
    public List<Branch> Crossings(Crease crease, double radius)
    {
        List<Branch> branches = [];
        (Point x, Point y) = Frame(crease);
        Point Vertex(int k) => crease.Position + radius * (Circle[k % Chords].Cos * x + Circle[k % Chords].Sin * y);
        Point to = Vertex(0);
        double atTo = probe.Medium.At(to);
        for (int k = 1; k <= Chords; k++)
        {
            (Point from, double atFrom) = (to, atTo);
            to = Vertex(k);
            atTo = probe.Medium.At(to);
            foreach (Jump jump in probe.Jumps.Along(from, atFrom, to, atTo, probe.Jumps.RoughPrecision))
            {
                Point offset = jump.Position - crease.Position;
                double angle = Math.Atan2(Point.Dot(offset, y), Point.Dot(offset, x));
                branches.Add(new Branch(angle < 0 ? angle + Math.Tau : angle, jump, (to - from).Normalized()));
            }
        }
        return branches;
    }

    /// <summary>Axes at right angles to a crease. They halve the angles between its two sheets, so a sample falls into any wedge.</summary>
    public static (Point X, Point Y) Frame(Crease crease)
    {
        // The small turn keeps the samples off a third sheet that halves the angle too.
        Point x = (crease.First.Normal + crease.Second.Normal).Normalized();
        x = (x + FrameTurn * Point.Cross(crease.Axis, x)).Normalized();
        return (x, Point.Cross(crease.Axis, x));
    }

    [MethodImpl(Simd.Inline)]
    private static bool MayMeet(in Foot foot, in Foot other)
    {
        double cosine = Point.Dot(foot.Normal, other.Normal);
        double sine = other.IsWall ? LeastWedge : cosine > 0 ? LeastBend : LeastInnerWedge;
        return 1 - cosine * cosine > sine * sine;
    }

    /// <summary>False for most feet, which are in the midst of a smooth sheet.</summary>
    private bool MayMeetAny(in Foot foot, Bins<Foot> feet, double h)
    {
        bool any = probe.Medium.Domain.AnyFacetNear(new Bounds(foot.Position, foot.Position).Inflated(Gauge.FeatureReach * h));
        foreach (ref readonly Foot other in feet.Near(foot.Position, Gauge.FeatureReach * h))
            any |= MayMeet(foot, other);
        return any;
    }

    /// <summary>Whether a foot between two others has a normal between theirs, which saves looking for a crease on a round sheet.</summary>
    private static bool TurnsGradually(Foot first, Foot last, Bins<Foot> feet, double h)
    {
        if (last.IsWall || !first.SharesSheet(last, h))
            return false;
        Point chord = last.Position - first.Position;
        double turn = (last.Normal - first.Normal).Length;
        foreach (ref readonly Foot foot in feet.Near(first.Position + 0.5 * chord, BetweenShare * chord.Length))
        {
            if (Math.Max((foot.Normal - first.Normal).Length, (foot.Normal - last.Normal).Length) < GradualShare * turn)
                return true;
        }
        return false;
    }

    /// <summary>A sheet that crosses a curve at a shallow angle must differ from the curve's own two, which may merely bend.</summary>
    private static bool MayCut(Crease crease, Foot other)
    {
        double cosine = Math.Max(Point.Dot(other.Normal, crease.First.Normal), Point.Dot(other.Normal, crease.Second.Normal));
        bool isOwn = cosine > SameSheetCosine;
        return Math.Abs(Point.Dot(other.Normal, crease.Axis)) > (isOwn ? LeastBend : LeastWedge);
    }

    private static bool IsKnown(Crease crease, Bins<Crease> creases, double h)
    {
        foreach (Crease known in creases.Near(crease.Position, CreaseGap * h))
        {
            if (known.SharesCurve(crease, h))
                return true;
        }
        return false;
    }

    /// <summary>The point that is common to two or three tangent planes, and nearest to a given one.</summary>
    private static Point Meeting(ReadOnlySpan<Foot> feet, Point near)
    {
        // Cramer's rule. For two planes, the third is the one through the given point at right angles to both.
        Foot a = feet[0], b = feet[1];
        Foot c = feet.Length > 2 ? feet[2] : new Foot(near, Point.Cross(a.Normal, b.Normal));
        Point Term(Foot foot, Foot next, Foot last) => Point.Dot(foot.Position - near, foot.Normal) * Point.Cross(next.Normal, last.Normal);
        return near + (Term(a, b, c) + Term(b, c, a) + Term(c, a, b)) / Point.Dot(a.Normal, Point.Cross(b.Normal, c.Normal));
    }

    /// <summary>The nearest foot on each of a few near sheets and walls that pass a test.</summary>
    private List<Foot> Partners(Point p, Bins<Foot> feet, double h, Func<Foot, bool> suits)
    {
        List<Foot> near = [], partners = [];
        Domain domain = probe.Medium.Domain;
        domain.FacetsNear(new Bounds(p, p).Inflated(Gauge.FeatureReach * h), _facets);
        foreach (int number in _facets)
        {
            if (probe.OnWall(number, p) is var wall && suits(wall))
                near.Add(wall);
        }
        foreach (ref readonly Foot foot in feet.Near(p, Gauge.FeatureReach * h))
        {
            if (suits(foot))
                near.Add(foot);
        }
        if (near.Count < 2)
            return near;

        foreach (Foot foot in near.OrderBy(foot => Gauge.Rank((foot.Position - p).Length, h)))
        {
            if (partners.Count < MostAttempts && !partners.Exists(known => known.IsWall == foot.IsWall && known.SharesSheet(foot, h)))
                partners.Add(foot);
        }
        return partners;
    }

    /// <summary>
    /// Draws feet along their sheets towards the meeting of their planes until that stays put. On a sheet that merely curves, the
    /// planes grow parallel instead.
    /// </summary>
    private Point? Converge(Span<Foot> feet, Point start, double h)
    {
        Point meeting = Meeting(feet, start);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            foreach (ref Foot foot in feet)
            {
                double distance = (foot.Position - meeting).Length;
                if (!(distance < (foot.IsWall ? FarthestMeetingOnWall : FarthestMeeting) * h))
                    return null;
                double detail = Gauge.Detail * h / distance;
                double kept = Math.Min(1, foot.IsWall ? KeptDetailsOnWall * detail : Math.Max(KeptShare, KeptDetails * detail));
                Foot guess = foot.Moved((1 - kept) * (meeting - foot.Position));
                if (probe.Project(guess, CurvingShare * distance, h) is not Foot nearer)
                    return null;
                foot = nearer;
            }
            Point previous = meeting;
            meeting = Meeting(feet, previous);
            for (int k = 0; k < feet.Length; k++)
            {
                if (!(Point.Cross(feet[k].Normal, feet[(k + 1) % feet.Length].Normal).Length > ParallelSine))
                    return null;
            }
            if ((meeting - previous).Length < Settled * h)
                return meeting;
        }
        return null;
    }
}
