using System.Runtime.InteropServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Schemes;

/// <summary>An inflow to a row: <c>weight · (value − u)</c> if it leaks, else <c>weight · value</c>, with the value of a site.</summary>
internal readonly record struct BoundaryTerm(int Row, int Site, double Weight, bool Leaks);

/// <summary>
/// All that the boundary adds to the rows. The weights belong to the matrix; the values are read apart from them, so new boundary
/// values rebuild nothing. The first sites are those of the Dirichlet points.
/// </summary>
internal sealed class BoundaryTerms(SortedCloud cloud, BoundaryConditions conditions, Workers workers)
{
    private readonly List<int> _near = [];
    private readonly List<BoundarySite> _contacts = [];
    private BoundaryTerm[] _terms = [];
    private double[] _values = [];
    private int _count;

    public List<BoundarySite> Sites { get; } = [];

    public ReadOnlySpan<BoundaryTerm> All => _terms.AsSpan(0, _count);

    /// <summary>The value at each site, as of the last <see cref="ReadValues()"/>.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, Sites.Count);

    public void Reset()
    {
        _count = 0;
        Sites.Clear();
        Sites.AddRange(conditions.DirichletSites);
    }

    /// <summary>Adds terms for the caller to fill.</summary>
    public ArraySegment<BoundaryTerm> Append(int count)
    {
        if (_count + count > _terms.Length)
        {
            BoundaryTerm[] larger = Buffers.Allocate<BoundaryTerm>(Math.Max(_count + count, 2 * _count));
            All.CopyTo(larger);
            _terms = larger;
        }
        return new ArraySegment<BoundaryTerm>(_terms, (_count += count) - count, count);
    }

    public void ReadValues()
    {
        Buffers.Reserve(ref _values, Sites.Count);
        workers.For(Sites.Count, 4096, this, static (self, chunk) => self.ReadValues(chunk));
    }

    /// <summary>The inflow of a term for <c>u = head + tail</c>.</summary>
    public double Inflow(in BoundaryTerm term, double[] head, double[] tail) =>
        term.Weight * (term.Leaks ? _values[term.Site] - head[term.Row] - tail[term.Row] : _values[term.Site]);

    /// <summary>The condition on a cell's piece of the boundary.</summary>
    public BoundarySite ConditionOn(in BoundaryFace face)
    {
        Point centroid = face.Facet >= 0 ? cloud.Domain!.Facets[face.Facet].Closest(face.Centroid) : face.Centroid;
        int host = cloud.HostIndex[cloud.IsBoundary[face.Point] ? face.Point : NearestOf(conditions.Points, face.Point)];
        return conditions.At(face.Facet, new Site(centroid, host, face.Normal));
    }

    /// <summary>Adds the inflow through a cell's piece of the boundary. Each form is exact for a linear <c>u</c>.</summary>
    public void AddFace(in BoundaryFace face, BoundarySite condition, double diffusivity)
    {
        int row = face.Point;
        double depth = Math.Max(0, Point.Dot(face.Centroid - cloud[row], face.Normal));
        if (conditions.IsDirichlet(condition.Entry) && depth <= cloud.Cloud.BoundaryTolerance(cloud.HostIndex[row]))
        {
            // A point in this wall that is not Dirichlet itself has the condition change within its cell, and keeps its own. Any other
            // sees the wall round a corner, and takes it to be as far away as the piece is.
            if (OwnEntryOnWall(row, face.Normal) is int own)
                (condition, depth) = (condition with { Entry = own }, 0);
            else
                depth = (face.Centroid - cloud[row]).Length + Math.Pow(face.Area, 1.0 / (cloud.Dimension - 1)) / 2;
        }
        if (condition.Entry < 0)
            return;

        // A condition on u itself is taken where the normal through the point meets the wall.
        BoundarySite foot = condition with { Site = condition.Site with { Position = cloud[row] + depth * face.Normal } };
        switch (conditions.Entries[condition.Entry].Kind)
        {
            case BoundaryKind.Dirichlet:
                foot = foot with { Site = foot.Site with { Index = cloud.HostIndex[NearestOf(conditions.DirichletPoints, row)] } };
                Add(row, foot, diffusivity * face.Area / depth, leaks: true);
                break;
            case BoundaryKind.Robin:
                double coefficient = RobinCoefficient(condition);
                Add(row, foot, coefficient * face.Area / (1 + coefficient * depth / diffusivity), leaks: true);
                break;
            default:
                AddNatural(row, condition, face.Area, diffusivity);
                break;
        }
    }

    /// <summary>Adds <c>area · η ∂u/∂n</c> for a point that lies in the wall.</summary>
    public void AddNatural(int row, BoundarySite condition, double area, double diffusivity)
    {
        if (condition.Entry < 0)
            return;
        BoundaryKind kind = conditions.Entries[condition.Entry].Kind;
        double factor = kind switch { BoundaryKind.Neumann => diffusivity, BoundaryKind.Robin => RobinCoefficient(condition), _ => 1 };
        Add(row, condition, area * factor, leaks: kind == BoundaryKind.Robin);
    }

    /// <summary>The entry at a point on a wall that has about this normal, if the point lies on such a wall.</summary>
    private int? OwnEntryOnWall(int point, Point normal)
    {
        if (!cloud.IsBoundary[point])
            return null;
        conditions.Contacts(point, _near, _contacts);
        BoundarySite best = _contacts.MaxBy(contact => Point.Dot(contact.Site.Normal, normal));
        return Point.Dot(best.Site.Normal, normal) > 0.5 ? best.Entry : null;
    }

    private void Add(int row, BoundarySite site, double weight, bool leaks)
    {
        Append(1).AsSpan()[0] = new BoundaryTerm(row, Sites.Count, weight, leaks);
        Sites.Add(site);
    }

    private double RobinCoefficient(BoundarySite at)
    {
        double coefficient = conditions.Entries[at.Entry].Coefficient!(at.Site);
        return coefficient is >= 0 and <= double.MaxValue
            ? coefficient
            : throw Refusal(at, "Robin coefficient", coefficient, "zero or positive, and finite");
    }

    private void ReadValues(Chunk chunk)
    {
        ReadOnlySpan<BoundarySite> sites = CollectionsMarshal.AsSpan(Sites);
        for (int s = chunk.Start; s < chunk.End; s++)
        {
            _values[s] = conditions.Entries[sites[s].Entry].Value(sites[s].Site);
            if (!double.IsFinite(_values[s]))
                throw Refusal(sites[s], "value", _values[s], "finite");
        }
    }

    private InvalidInputException Refusal(BoundarySite at, string what, double value, string requirement)
    {
        (string point, string boundary) = (cloud.Cloud.Describe(at.Site.Index), conditions.Entries[at.Entry].Describe(at.Entry));
        return InvalidInputException.Because($"{point}: the {what} of {boundary} is {value}; it must be {requirement}");
    }

    /// <summary>The member of an ascending list that is nearest to a point, or the point itself if the list is empty.</summary>
    private int NearestOf(List<int> members, int point)
    {
        (int nearest, double least) = (point, double.PositiveInfinity);
        for (double radius = cloud.H[point]; members.Count > 0 && double.IsInfinity(least); radius *= 2)
        {
            cloud.Tree.Within(cloud[point], radius, _near);
            foreach (int j in _near)
            {
                if (cloud.IsBoundary[j] && (cloud[j] - cloud[point]).Length is double distance && distance < least
                    && members.BinarySearch(j) >= 0)
                    (nearest, least) = (j, distance);
            }
        }
        return nearest;
    }
}
