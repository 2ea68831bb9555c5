using System.Runtime.InteropServices;
using FastGfdm.Interop;

namespace FastGfdm.Triangle;

/// <summary>The calls of <c>triangle.h</c>, as Debian builds it: <c>REAL</c> is <c>double</c>.</summary>
internal static unsafe partial class TriangleApi
{
    private const string Name = "Triangle";

    public static NativeDependency Library { get; } = new(Name, "libtriangle-1.6", "libtriangle-1.6.so", "libtriangle.so");

    [LibraryImport(Name, EntryPoint = "triangulate", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void Triangulate(string switches, TriangulateIo* input, TriangulateIo* output, TriangulateIo* voronoi);

    [LibraryImport(Name, EntryPoint = "trifree")]
    public static partial void Free(nint memory);
}

/// <summary><c>struct triangulateio</c>, field for field.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct TriangulateIo
{
    public double* Points, PointAttributes;
    public int* PointMarkers;
    public int PointCount, PointAttributeCount;

    public int* Triangles;
    public double* TriangleAttributes, TriangleAreas;
    public int* Neighbours;
    public int TriangleCount, CornerCount, TriangleAttributeCount;

    public int* Segments, SegmentMarkers;
    public int SegmentCount;

    public double* Holes;
    public int HoleCount;

    public double* Regions;
    public int RegionCount;

    public int* Edges, EdgeMarkers;
    public double* Normals;
    public int EdgeCount;
}

/// <summary>An array that Triangle has allocated, and that the caller must give back.</summary>
internal sealed class TriangleMemory : SafeHandle
{
    public TriangleMemory(nint memory)
        : base(0, ownsHandle: true) => SetHandle(memory);

    public override bool IsInvalid => handle == 0;

    protected override bool ReleaseHandle()
    {
        TriangleApi.Free(handle);
        return true;
    }
}
