using FastGfdm.Mpi;

namespace FastGfdm.CApi;

/// <summary>A cloud in one process, perhaps a mended one, or a cloud that is spread over ranks.</summary>
internal sealed class HostCloud : HostObject
{
    private readonly PointCloud? _whole;
    private readonly MendedCloud? _mended;

    public HostCloud(PointCloud cloud)
        : this(cloud.Count, cloud.Dimension, () => cloud.X, () => cloud.Y, () => cloud.Z)
    {
        _whole = cloud;
        Arrays["h"] = () => Enumerable.Range(0, cloud.Count).Select(cloud.InteractionRadius).ToArray();
        Offer("n", cloud.Dimension, () => Enumerable.Range(0, cloud.Count).Select(cloud.Normal));
    }

    public HostCloud(MendedCloud mended)
        : this(mended.Cloud)
    {
        _mended = mended;
        Numbers["added"] = () => mended.Added;
        Numbers["removed"] = () => mended.Removed;
    }

    /// <summary>The cloud that was found for an accuracy.</summary>
    public HostCloud(Solution found)
        : this(found.Cloud)
    {
        IsForAccuracy = true;
        (bool met, double error, int rounds) = (found.AccuracyMet == true, found.Error!.Largest, found.Refinements.Count);
        Numbers["accuracy_met"] = () => met ? 1 : 0;
        Numbers["discretization_error"] = () => error;
        Numbers["refinements"] = () => rounds;
    }

    public HostCloud(DistributedCloud cloud, Ranks ranks)
        : this(cloud.Count, cloud.Dimension, () => cloud.X, () => cloud.Y, () => cloud.Z)
    {
        Spread = (cloud, ranks);
        Numbers["total_points"] = () => cloud.TotalCount;
    }

    private HostCloud(int count, int dimension, Column x, Column y, Column z)
        : base("a cloud")
    {
        Numbers["points"] = () => count;
        Numbers["dimension"] = () => dimension;
        (Arrays["x"], Arrays["y"]) = (x, y);
        if (dimension == 3)
            Arrays["z"] = z;
    }

    public (DistributedCloud Cloud, Ranks Ranks)? Spread { get; }

    public bool IsForAccuracy { get; }

    public PointCloud Whole =>
        _whole ?? throw new InvalidInputException("the cloud is spread over ranks, but this works in one process only");

    public bool IsMended => _mended is not null;

    public MendedCloud Mended =>
        _mended ?? throw new InvalidInputException("the cloud has no old points; it must come from fastgfdm_cloud_mend");
}
