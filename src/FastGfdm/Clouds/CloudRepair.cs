using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>Parts the duplicates among a host's points, and turns normals that point into the body. All keep their numbers.</summary>
internal sealed class CloudRepair
{
    /// <summary>A copy moves this share of the way to a neighbour, so that the two split one cell and all but agree in u.</summary>
    private const double PartingShare = 1e-6;

    /// <summary>The mean direction to the neighbours has about −0.5 along a flat wall's normal, and about 0 in a slit or a jet.</summary>
    private const double FlippedCosine = 0.25;

    private readonly SortedCloud _cloud;
    private readonly List<int> _near = [];
    private readonly Dictionary<int, CloudPoint> _changes = [];

    private CloudRepair(PointCloud points)
    {
        _cloud = new SortedCloud(new Workers(1));
        _cloud.Load(points, allowsDuplicates: true);
    }

    /// <summary>The repaired cloud, and the numbers of the points that were changed.</summary>
    public static (PointCloud Cloud, int[] Changed) Of(PointCloud points)
    {
        if (points.IsGenerated || points.IsCut)
            return (points, []);
        var repair = new CloudRepair(points);
        repair.PartDuplicates();
        if (points.Domain is null)
            repair.TurnNormals();
        return (repair._changes.Count > 0 ? points.With(repair._changes) : points, [.. repair._changes.Keys]);
    }

    private void PartDuplicates()
    {
        for (int i = 1, copy = 0; i < _cloud.Count; i++)
        {
            copy = _cloud[i] == _cloud[i - 1] ? copy + 1 : 0;
            if (copy > 0)
                Change(i, point => point with { Position = point.Position + copy * PartingShare * WayToNeighbour(i) });
        }
    }

    /// <summary>A neighbour of the same kind keeps a boundary point on its wall, and an inner point inside.</summary>
    private Point WayToNeighbour(int point)
    {
        _cloud.Tree.Within(_cloud[point], _cloud.H[point], _near);
        return _near.Where(other => _cloud[other] != _cloud[point])
            .OrderBy(other => _cloud.IsBoundary[other] != _cloud.IsBoundary[point])
            .ThenBy(other => (_cloud[other] - _cloud[point]).LengthSquared)
            .Select(other => _cloud[other] - _cloud[point])
            .FirstOrDefault(new Point(_cloud.H[point], 0));
    }

    private void TurnNormals()
    {
        for (int i = 0; i < _cloud.Count; i++)
        {
            if (!_cloud.IsBoundary[i])
                continue;
            _cloud.Tree.Within(_cloud[i], _cloud.H[i], _near);
            Point sum = default;
            foreach (int other in _near)
                sum += _cloud[other] == _cloud[i] ? default : (_cloud[other] - _cloud[i]).Normalized();
            if (Point.Dot(sum, _cloud.Normal(i)) > FlippedCosine * _near.Count)
                Change(i, point => point with { Normal = -point.Normal });
        }
    }

    private void Change(int point, Func<CloudPoint, CloudPoint> change)
    {
        int host = _cloud.HostIndex[point];
        _changes[host] = change(_changes.TryGetValue(host, out CloudPoint changed) ? changed : _cloud.Cloud.At(host));
    }
}
