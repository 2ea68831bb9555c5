namespace FastGfdm.IO.Shapes;

/// <summary>Tells whether a Gmsh file holds only one partition of a mesh, which would pass for the whole body.</summary>
internal sealed class GmshPartitions
{
    private readonly HashSet<long> _withEntities = [], _withElements = [];

    /// <summary>How many partitions the mesh is known to have.</summary>
    public long Count { get; set; }

    public void AddEntity(long partition) => _withEntities.Add(partition);

    public void AddElement(long partition)
    {
        if (partition > 0)
            _withElements.Add(partition);
    }

    public void RefuseIfSplit(string path)
    {
        if (_withElements.Count != 1)
            return;

        // In format 2.2, nothing but its name tells the first of several files from a mesh with one partition.
        long only = _withElements.Single();
        bool isNamedSo = Path.GetFileNameWithoutExtension(path).EndsWith(FormattableString.Invariant($"_{only}"), StringComparison.Ordinal);
        if (!isNamedSo && (Count < 2 || _withEntities.Count > 1))
            return;
        const string Remedy = "Save the mesh in one file: without -part_split, or with Mesh.PartitionSplitMeshFiles = 0.";
        throw InvalidInputException.Because($"{path}: the file holds only partition {only} of a mesh that was split into files. {Remedy}");
    }
}
