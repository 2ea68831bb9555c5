using System.Runtime.InteropServices;
using FastGfdm.Clouds;

namespace FastGfdm.Cells;

/// <summary>
/// What the domain connects to a site within a cube round it. Each of a site's neighbours may ask about it many times, so the answers
/// are kept for a while.
/// </summary>
internal sealed class Surroundings(SortedCloud cloud, Domain domain, Rounding rounding, int simdWidth)
{
    /// <summary>The half side, in search radii, of the cube in which two sites must be connected to compete.</summary>
    private const double Size = 1.25;

    /// <summary>A search in lanes finds sites beyond its radius by less than this factor.</summary>
    private const double SearchSlack = 1 + 1e-6;

    /// <summary>All answers are dropped once they fill so many entries. Cells come in Hilbert order, so the old ones are stale.</summary>
    private const int MostKept = 1 << 20;

    private readonly CellParts _parts = new(cloud, domain, ConvexCell.Create(cloud.Dimension, simdWidth));
    private readonly Dictionary<(int Site, double Radius), (int Start, int Length)> _answers = [];
    private readonly List<int> _unconnected = [], _near = [];
    private (int Site, double Radius) _shaped;
    private int _home;

    /// <summary>The sites within a search radius that are cut off from a site, ascending. It holds until the next call.</summary>
    public ReadOnlySpan<int> UnconnectedSites(int site, double radius)
    {
        if (!_answers.TryGetValue((site, radius), out (int Start, int Length) answer))
            answer = AddAnswer(site, radius);
        return CollectionsMarshal.AsSpan(_unconnected).Slice(answer.Start, answer.Length);
    }

    /// <summary>Whether a place, measured from a site, is connected to it.</summary>
    public bool Connects(int site, double radius, Point x)
    {
        Shape(site, radius);
        return _parts.Holds(_home, x);
    }

    private (int Start, int Length) AddAnswer(int site, double radius)
    {
        if (_unconnected.Count + _answers.Count > MostKept)
        {
            _unconnected.Clear();
            _answers.Clear();
        }
        Shape(site, radius);
        int start = _unconnected.Count;
        cloud.Tree.Within(cloud[site], SearchSlack * radius, _near);
        foreach (int other in _near)
        {
            if (_parts.PartOf(other) != _home)
                _unconnected.Add(other);
        }
        return _answers[(site, radius)] = (start, _unconnected.Count - start);
    }

    private void Shape(int site, double radius)
    {
        if (_shaped == (site, radius))
            return;
        _parts.Cell.Start(Size * radius, rounding.Tolerance);
        _parts.Cut(cloud[site]);
        (_shaped, _home) = ((site, radius), _parts.PartOf(site));
    }
}
