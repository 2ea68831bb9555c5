using System.Buffers.Binary;
using System.Text;

namespace FastGfdm.IO.Shapes;

/// <summary>Reads Gmsh's formats 2.2 and 4.1, text or binary. Memory follows what is read, never what a header says.</summary>
internal sealed class GmshReader(Scanner file)
{
    /// <summary>Each element is handled once for each of its groups, so a bound on them bounds the work.</summary>
    private const int MostGroupsOfAnEntity = 256;

    private readonly GmshMesh _mesh = new();
    private readonly Dictionary<long, int> _nodeIndices = [];
    private readonly Dictionary<(long Dimension, long Tag), Entity> _entities = [];
    private readonly GmshPartitions _partitions = new();
    private bool _isVersion2;

    /// <summary>The bytes in a binary count, node number or element number.</summary>
    private int _sizeBytes;

    public static Domain Read(Scanner file, TouchingBodies touching) => new GmshReader(file).ReadSections().ToDomain(file.Path, touching);

    private GmshMesh ReadSections()
    {
        bool hasFormat = false;
        while (file.HasMore())
        {
            ReadOnlySpan<byte> word = file.Word();
            if (word is not [(byte)'$', .. var name] || name.Length > 100 || !Ascii.IsValid(name))
                throw file.Unexpected(word, hasFormat ? "the start of a section" : "'$MeshFormat', the start of a Gmsh file");
            string section = Encoding.ASCII.GetString(name);
            hasFormat |= section == "MeshFormat";
            if (!hasFormat && section != "Comments")
                throw file.Unexpected(word, "'$MeshFormat', the start of a Gmsh file of format 2.2 or 4.1");
            file.SkipLine();
            if (ReaderOf(section) is { } read)
            {
                read();
                file.Expect($"$End{section}");
            }
            else
            {
                file.SkipPast([.. "$End"u8, .. name], $"'$End{section}'");
            }
        }
        _partitions.RefuseIfSplit(file.Path);
        return _mesh;
    }

    private Action? ReaderOf(string section) => section switch
    {
        "MeshFormat" => ReadFormat,
        "PhysicalNames" => ReadGroupNames,

        // In format 2.2 this section has another form, and tells nothing that the elements do not.
        "Entities" when !_isVersion2 => () => ReadEntities(arePartitioned: false),
        "PartitionedEntities" => () => ReadEntities(arePartitioned: true),
        "Nodes" => _isVersion2 ? ReadNodeList : ReadNodeBlocks,
        "Elements" => _isVersion2 ? ReadElementList : ReadElementBlocks,
        "ParametricNodes" => throw file.Refusal($"parametric nodes of format 2.2 are not supported; save the mesh as 4.1"),
        _ => null,
    };

    private void ReadFormat()
    {
        double version = file.Number("the version of the format");
        _isVersion2 = version is >= 2 and <= 2.2;
        if (!_isVersion2 && version != 4.1)
            throw file.Refusal($"format {version} is not supported; save the mesh with -format msh41 or -format msh22");
        bool isBinary = file.TextInteger("0 for text or 1 for binary") != 0;
        long dataSize = file.TextInteger("the size of a number");
        if (!isBinary)
            return;
        if (dataSize != 8 && (_isVersion2 || dataSize != 4))
            throw file.Refusal($"binary numbers of {dataSize} bytes are not supported");

        file.SkipLine();
        file.IsBinary = true;
        _sizeBytes = _isVersion2 ? sizeof(int) : (int)dataSize;
        int one = file.Binary<int>("the number 1");
        file.IsBigEndian = BinaryPrimitives.ReverseEndianness(one) == 1;
        if (one != 1 && !file.IsBigEndian)
            throw file.Refusal($"expected the number 1, which tells the byte order, but found {one}");
    }

    private void ReadGroupNames()
    {
        for (int left = TextCount("names"); left > 0; left--)
            _mesh.GroupNames[(file.TextInteger("the dimension of a group"), file.TextInteger("the number of a group"))] = file.Name();
    }

    private void ReadEntities(bool arePartitioned)
    {
        if (arePartitioned)
        {
            _partitions.Count = Size("the count of partitions");
            SkipIntegers(2L * Count("ghost entities"));
        }
        int[] counts = [Count("points"), Count("curves"), Count("surfaces"), Count("volumes")];
        for (int dimension = 0; dimension < counts.Length; dimension++)
        {
            for (int left = counts[dimension]; left > 0; left--)
                ReadEntity(dimension, arePartitioned);
        }
    }

    private void ReadEntity(int dimension, bool isPartitioned)
    {
        long tag = file.Integer("the number of an entity");
        (long number, long partition, bool liesBetweenPartitions) = (tag, 0, false);
        if (isPartitioned)
        {
            liesBetweenPartitions = file.Integer("the dimension of a parent") != dimension;
            number = file.Integer("the number of a parent");
            int partitions = Count("partitions");
            if (partitions == 1)
                _partitions.AddEntity(partition = file.Integer("the number of a partition"));
            else
                SkipIntegers(partitions);
        }
        SkipNumbers(dimension == 0 ? 3 : 6);

        int count = Count("physical groups");
        if (count > MostGroupsOfAnEntity)
            throw file.Refusal($"an entity is in {count} physical groups; the limit is {MostGroupsOfAnEntity}");
        long[] groups = [.. Enumerable.Range(0, count).Select(_ => GroupTag()).Distinct()];
        _entities[(dimension, tag)] = new Entity(number, liesBetweenPartitions ? [] : groups, partition);
        if (dimension > 0)
            SkipIntegers(Count("bounding entities"));
    }

    private void ReadNodeList()
    {
        for (int left = TextCount("nodes"); left > 0; left--)
        {
            ReadNodeTag();
            _mesh.Nodes.Add(file.Position(3));
        }
    }

    private void ReadNodeBlocks()
    {
        for (int blocks = ReadBlockCount("nodes"); blocks > 0; blocks--)
        {
            long dimension = ReadEntityKey().Dimension;
            long parameters = file.Integer("0, or 1 for parametric nodes") != 0 ? dimension : 0;
            int count = Count("nodes");
            for (int node = 0; node < count; node++)
                ReadNodeTag();
            for (int node = 0; node < count; node++)
            {
                _mesh.Nodes.Add(file.Position(3));
                SkipNumbers(parameters);
            }
        }
    }

    private void ReadNodeTag()
    {
        long tag = Size("a node number");
        if (!_nodeIndices.TryAdd(tag, _nodeIndices.Count))
            throw file.Refusal($"node {tag} is defined twice");
    }

    /// <summary>As text, each element states its type and its count of tags; in binary, a run of elements shares them.</summary>
    private void ReadElementList()
    {
        for (int left = TextCount("elements"); left > 0;)
        {
            if (!file.IsBinary)
                Size("an element number");
            var type = ElementShape.ReadType(file);
            int run = file.IsBinary ? Count("elements") : 1, tags = Count("tags");
            for (left -= run; run > 0; run--)
            {
                if (file.IsBinary)
                    Size("an element number");
                long group = tags > 0 ? GroupTag() : 0;
                long entity = tags > 1 ? file.Integer("the number of an entity") : 0;
                ReadElement(type, new Entity(entity, group == 0 ? [] : [group], ReadPartitionTags(tags - 2)));
            }
        }
    }

    /// <summary>A count, the partition that owns the element, and those in which it is a ghost. Returns the owner, or 0.</summary>
    private long ReadPartitionTags(int tags)
    {
        if (tags < 2)
        {
            SkipIntegers(tags);
            return 0;
        }
        long count = file.Integer("the count of partitions"), owner = file.Integer("the number of a partition");
        SkipIntegers(tags - 2);
        if (count != tags - 1)
            return 0;
        _partitions.Count = Math.Max(_partitions.Count, Math.Max(count, owner));
        _partitions.AddEntity(owner);
        return owner;
    }

    private void ReadElementBlocks()
    {
        for (int blocks = ReadBlockCount("elements"); blocks > 0; blocks--)
        {
            (long Dimension, long Tag) key = ReadEntityKey();
            Entity entity = _entities.GetValueOrDefault(key, new Entity(key.Tag, [], 0));
            var type = ElementShape.ReadType(file);
            for (int left = Count("elements"); left > 0; left--)
            {
                Size("an element number");
                ReadElement(type, entity);
            }
        }
    }

    private void ReadElement((ElementShape Shape, int NodeCount) type, Entity entity)
    {
        Span<int> corners = stackalloc int[type.Shape.CornerCount];
        for (int node = 0; node < type.NodeCount; node++)
        {
            long tag = Size("a node number");
            if (node < corners.Length && !_nodeIndices.TryGetValue(tag, out corners[node]))
                throw file.Refusal($"an element uses node {tag}, which is not defined");
        }
        _mesh.Add(type.Shape, corners, entity.Groups, entity.Number);
        _partitions.AddElement(entity.Partition);
    }

    private int ReadBlockCount(string items)
    {
        int blocks = Count("blocks");
        Count(items);
        Size("the lowest number");
        Size("the highest number");
        return blocks;
    }

    private (long Dimension, long Tag) ReadEntityKey() =>
        (file.Integer("the dimension of an entity"), file.Integer("the number of an entity"));

    /// <summary>A minus sign only turns the members over.</summary>
    private long GroupTag() => file.Integer("the number of a group") is var tag && tag < 0 ? -tag : tag;

    private long Size(string what) => file.Integer(what, _sizeBytes);

    private int Count(string items) => file.Checked(Size("a count"), items);

    /// <summary>A count that stands on a line of text even in a binary file.</summary>
    private int TextCount(string items)
    {
        int count = file.Checked(file.TextInteger("a count"), items);
        if (file.IsBinary)
            file.SkipLine();
        return count;
    }

    private void SkipIntegers(long count)
    {
        for (; count > 0; count--)
            file.Integer("a tag");
    }

    private void SkipNumbers(long count)
    {
        for (; count > 0; count--)
            file.Number("a coordinate");
    }

    /// <summary>A part of the model: its number before partitioning, its groups, and the one partition that owns it or 0.</summary>
    private readonly record struct Entity(long Number, long[] Groups, long Partition);
}
