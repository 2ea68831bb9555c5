using FastGfdm.Cells;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Terms.Polynomials;

/// <summary>A link that a wall face has beyond its implicit one.</summary>
internal readonly record struct WallSample(int Wall, BoundarySite Site, double Weight, bool Leaks);

/// <summary>
/// What the implicit link of a wall face misses. A given flux, and a film that conducts less than the cell, are integrated over the
/// face, so no flow appears that the condition does not give. A given value, or a stronger film, holds at the link's own place; the
/// polynomial then says how the flux varies over the face.
/// </summary>
internal sealed class PolynomialWalls(ControlVolumes cells, BoundaryConditions conditions, WallContacts contacts, BoundaryTerm boundary)
{
    private const int None = -1;

    private readonly WallLinks _implicit = new(conditions, cells.Workers), _links = new(conditions, cells.Workers);
    private readonly List<int> _wallOfLink = [];
    private Wall[] _walls = [];
    private int[] _firstWall = [];
    private double[] _inflow = [];

    /// <summary>
    /// Finds the condition on each wall face. A cell has one functional for each boundary entry that depends on <c>u</c>.
    /// </summary>
    public void Prepare()
    {
        ReadOnlySpan<BoundaryFace> faces = cells.WallFaces;
        _implicit.Reset();
        Buffers.Reserve(ref _walls, faces.Length);
        Buffers.Reserve(ref _inflow, faces.Length);
        Buffers.Reserve(ref _firstWall, cells.Cloud.PaddedCount + 1);
        for (int point = 0, index = 0; point <= cells.Cloud.PaddedCount; point++)
        {
            _firstWall[point] = index;
            for (int functionals = 0; index < faces.Length && faces[index].Point == point; index++)
            {
                Wall wall = Survey(index);
                if (wall.Link != None && _implicit.All[wall.Link].Leaks)
                {
                    int twin = _firstWall[point];
                    while (twin < index && (_walls[twin].Functional == None || _walls[twin].Entry != wall.Entry))
                        twin++;
                    wall = twin < index
                        ? wall with { Functional = _walls[twin].Functional }
                        : wall with { Functional = functionals++, Reports = true };
                }
                _walls[index] = wall;
            }
        }
    }

    public ReadOnlySpan<BoundaryFace> FacesOf(int point) => cells.WallFaces[_firstWall[point].._firstWall[point + 1]];

    public int FunctionalCount(int point)
    {
        int count = 0;
        foreach (Wall wall in WallsOf(point))
            count = Math.Max(count, wall.Functional + 1);
        return count;
    }

    /// <summary>Whether the condition changes within one plane of a cell's walls. <c>u</c> is singular there.</summary>
    public bool ChangesWithin(int point, CellQuadrature rules)
    {
        ReadOnlySpan<Wall> walls = WallsOf(point);
        for (int k = 0; k < walls.Length; k++)
        {
            if (walls[k].Entry != walls[rules.FirstInPlaneOf(k)].Entry)
                return true;
        }
        return false;
    }

    /// <summary>Adds a cell's walls to its functionals and to the integrals over its volume, and lists their further links.</summary>
    public void Integrate(in CellFrame cell, CellQuadrature rules, Span<Lanes1> functionals, Span<Lanes1> moments, List<WallSample> samples)
    {
        TaylorBasis basis = cell.Basis;
        Span<Lanes1> monomials = stackalloc Lanes1[basis.Size];
        for (int index = _firstWall[cell.Point], k = 0; index < _firstWall[cell.Point + 1]; index++, k++)
        {
            (Wall wall, BoundaryFace face) = (_walls[index], cells.WallFaces[index]);
            double height = Point.Dot(face.Centroid - cell.Centre, face.Normal) / cell.Radius;
            foreach (QuadratureNode node in Math.Abs(height) > CellFrame.Negligible ? rules.OnWall(k) : [])
            {
                cell.Evaluate(node.Offset, monomials);
                for (int a = 1; a < basis.IntegralSums.Count; a++)
                    moments[a] += node.Weight / cell.UnitArea * height * monomials[a];
            }
            if (wall.Link == None)
                continue;

            Span<Lanes1> functional = wall.Functional == None ? [] : functionals.Slice(wall.Functional * basis.Size, basis.Size);
            if (IsHeldFirmly(wall, face, cell))
                AddPolynomialFlux(wall, face, cell, rules.OnWall(k), functional);
            else
                AddGivenFlux(index, cell, rules.OnWall(k), functional, samples);
        }
    }

    /// <summary>Keeps the further links of the cells that have a polynomial.</summary>
    public void Keep(IEnumerable<WallSample> samples, byte[] degrees)
    {
        _links.Reset();
        _wallOfLink.Clear();
        foreach (WallSample sample in samples)
        {
            int point = cells.WallFaces[sample.Wall].Point;
            if (degrees[point] == 1)
                continue;
            _links.Add(point, sample.Site, sample.Weight, sample.Leaks);
            _wallOfLink.Add(sample.Wall);
        }
    }

    public void ReadValues()
    {
        if (_wallOfLink.Count > 0)
            _links.ReadValues();
    }

    /// <summary>Finds each face's <see cref="Inflow"/>, given the value of a point's k-th functional.</summary>
    public void Update(in State u, Func<int, int, double> functional)
    {
        ReadOnlySpan<BoundaryFace> faces = cells.WallFaces;
        for (int index = 0; index < faces.Length; index++)
            _inflow[index] = _walls[index].Reports ? functional(faces[index].Point, _walls[index].Functional) : 0;
        ReadOnlySpan<WallLink> links = _links.All;
        for (int link = 0; link < links.Length; link++)
            _inflow[_wallOfLink[link]] += _links.Inflow(links[link], u);
    }

    public double Inflow(int wall) => _inflow[wall];

    private ReadOnlySpan<Wall> WallsOf(int point) => _walls.AsSpan(_firstWall[point].._firstWall[point + 1]);

    private Wall Survey(int index)
    {
        BoundaryFace face = cells.WallFaces[index];
        BoundarySite condition = contacts.ConditionOn(face);
        var wall = new Wall(condition.Entry, Link: None, Functional: None, Reports: false, Depth: 0);
        bool isHeld = conditions.IsDirichlet(condition.Entry) && conditions.DirichletPoints.BinarySearch(face.Point) >= 0;
        if (isHeld || contacts.Find(index, condition) is not WallContact contact)
            return wall;
        int next = _implicit.All.Length;
        boundary.AddLinks(contact, _implicit);
        return wall with { Link = _implicit.All.Length > next ? next : None, Depth = contact.Depth };
    }

    /// <summary>Whether the wall gives a value, or has a film that conducts more than the material within the fit's radius.</summary>
    private bool IsHeldFirmly(Wall wall, in BoundaryFace face, in CellFrame cell)
    {
        WallLink link = _implicit.All[wall.Link];
        return conditions.IsDirichlet(_implicit.Sites[link.Site].Entry)
            || (link.Leaks && link.Weight * cell.Radius > cell.Diffusivity * face.Area);
    }

    /// <summary>The polynomial's flux through the face, less what the link would make of that polynomial.</summary>
    private void AddPolynomialFlux(Wall wall, in BoundaryFace face, in CellFrame cell, ReadOnlySpan<QuadratureNode> rule, Span<Lanes1> sum)
    {
        Span<Lanes1> monomials = stackalloc Lanes1[sum.Length];
        foreach (QuadratureNode node in rule)
            cell.AddFlux(node.Offset, face.Normal, node.Weight / cell.UnitArea, monomials, sum);

        WallLink link = _implicit.All[wall.Link];
        Point foot = _implicit.Sites[link.Site].Site.Position - cell.Centre;
        double weight = link.Weight / cell.Scale;
        cell.AddFlux(foot, face.Normal, weight * wall.Depth / cell.Radius - face.Area / cell.UnitArea, monomials, sum);
        for (int a = 1; a < sum.Length; a++)
            sum[a] -= weight * monomials[a];
    }

    /// <summary>Replaces the link by one at each node. A film there also sees how far the polynomial is from the cell's value.</summary>
    private void AddGivenFlux(int index, in CellFrame cell, ReadOnlySpan<QuadratureNode> rule, Span<Lanes1> sum, List<WallSample> samples)
    {
        Span<Lanes1> monomials = stackalloc Lanes1[cell.Basis.Size];
        WallLink link = _implicit.All[_walls[index].Link];
        BoundarySite condition = _implicit.Sites[link.Site];
        samples.Add(new WallSample(index, condition, -link.Weight, link.Leaks));
        foreach (QuadratureNode node in rule)
        {
            BoundarySite site = condition with { Site = condition.Site with { Position = cell.Centre + node.Offset } };
            double relativeDiffusivity = cell.Evaluate(node.Offset, monomials);
            double weight = node.Weight * conditions.Entries[condition.Entry].Kind switch
            {
                BoundaryKind.Neumann => cell.Diffusivity * relativeDiffusivity,
                BoundaryKind.Robin => boundary.RobinCoefficient(site),
                _ => 1,
            };
            samples.Add(new WallSample(index, site, weight, link.Leaks));
            for (int a = 1; a < sum.Length; a++)
                sum[a] -= weight / cell.Scale * monomials[a];
        }
    }

    /// <param name="Entry">The boundary entry at the face's centroid.</param>
    /// <param name="Link">Its implicit link, if it has one.</param>
    /// <param name="Functional">Which of its cell's functionals it adds to, if any.</param>
    /// <param name="Reports">Whether it is the first to do so, and so lets in that functional's value.</param>
    /// <param name="Depth">How far its cell's point lies behind it.</param>
    private readonly record struct Wall(int Entry, int Link, int Functional, bool Reports, double Depth);
}
