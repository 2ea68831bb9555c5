using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>
/// A convex cell in 3D in which exactly three edges meet at each vertex; where more faces meet, vertices coincide. Edge <c>e</c> of
/// vertex <c>v</c>, counterclockwise from outside, is the half-edge <c>4v + e</c>. Coordinates lie in arrays of their own, so that a
/// plane is tested against a vector of vertices at a time. A free slot has NaN for x, which fails every test.
/// </summary>
internal sealed unsafe class ConvexPolyhedron<T> : ConvexCell
    where T : struct, ILanes<T>
{
    private const int Block = 64;

    // All of these point into pinned arrays, which spares the innermost loops their checks of bounds.
    private double* _x, _y, _z, _height;
    private int* _twin, _leftFace, _free, _lost, _crossing;
    private double[] _reals = [];
    private int[] _integers = [];
    private int[] _crossingOfFace = new int[Block];
    private int _capacity, _slots, _freeCount;

    public ConvexPolyhedron()
        : base(3) => Grow(Block);

    [MethodImpl(Simd.Hot)]
    public override bool Clip(in Plane plane)
    {
        // Where rounding decides which vertices lie outside, they may not form one patch. A wider tolerance keeps those in doubt.
        for (double tolerance = Tolerance; ; tolerance *= 4)
        {
            int lost = FindLost(plane, tolerance);
            if (lost == 0)
                return false;
            if (_slots + 3 * lost > _capacity)
            {
                Grow(2 * (_slots + 3 * lost));
                FindLost(plane, tolerance);
            }
            if (TryCut(plane, lost, tolerance))
                return true;
        }
    }

    [MethodImpl(Simd.Hot)]
    public override double Reach()
    {
        T farthest = 0;
        for (int v = 0; v < _slots; v += T.Count)
        {
            T x = T.Load(in _x[v]), y = T.Load(in _y[v]), z = T.Load(in _z[v]);
            T squared = x * x + y * y + z * z;
            farthest = T.Select(squared > farthest, squared, farthest);
        }
        farthest.Store(ref *_height);
        double largest = 0;
        for (int lane = 0; lane < T.Count; lane++)
            largest = double.MaxNative(largest, _height[lane]);
        return Math.Sqrt(largest);
    }

    public override void ListVertices(List<Point> vertices)
    {
        vertices.Clear();
        for (int v = 0; v < _slots; v++)
        {
            if (!double.IsNaN(_x[v]))
                vertices.Add(Vertex(v));
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void ListEdges(List<(int Face, Point From, Point To)> edges)
    {
        edges.Clear();
        for (int v = 0; v < _slots; v++)
        {
            for (int edge = 4 * v; edge < 4 * v + 3 && !double.IsNaN(_x[v]); edge++)
                edges.Add((_leftFace[edge], Vertex(v), Vertex(_twin[edge] >> 2)));
        }
    }

    [MethodImpl(Simd.Hot)]
    protected override void StartCube(double halfSide)
    {
        new Span<double>(_x, _slots).Fill(double.NaN);
        (_slots, _freeCount) = (8, 0);
        for (int v = 0; v < 8; v++)
        {
            // Bit k of v is its side along axis k. Mirroring a corner reverses the order of its edges.
            (_x[v], _y[v], _z[v]) = (((v & 1) * 2 - 1) * halfSide, ((v & 2) - 1) * halfSide, ((v & 4) / 2 - 1) * halfSide);
            ReadOnlySpan<byte> axes = BitOperations.PopCount((uint)v) % 2 == 1 ? [0, 1, 2, 0, 1] : [2, 1, 0, 2, 1];
            for (int e = 0; e < 3; e++)
            {
                int across = axes[e + 2];
                _twin[4 * v + e] = 4 * (v ^ (1 << axes[e])) + 2 - e;
                _leftFace[4 * v + e] = 2 * across + ((v >> across) & 1);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    protected override void AddAreas(Span<double> areas)
    {
        // Each edge runs counterclockwise round the face on its left: area = ½ Σ normal · (from × to).
        int* edges = _crossing;
        int count = 0;
        for (int v = 0; v < _slots; v++)
        {
            int firstTwin = double.IsNaN(_x[v]) ? int.MaxValue : 4 * v;
            for (int e = 0; e < 3; e++)
            {
                edges[count] = 4 * v + e;
                count += _twin[4 * v + e] > firstTwin ? 1 : 0;
            }
        }

        ReadOnlySpan<Plane> planes = Planes;
        for (int k = 0; k < count; k++)
        {
            int edge = edges[k], twin = _twin[edge], left = _leftFace[edge], right = _leftFace[twin];
            Point from = Vertex(edge >> 2), swept = 0.5 * Point.Cross(from, Vertex(twin >> 2) - from);
            areas[left] += Point.Dot(planes[left].Normal, swept);
            areas[right] -= Point.Dot(planes[right].Normal, swept);
        }
    }

    protected override void ListOutline(int face, List<(Point From, Point To)> edges)
    {
        edges.Clear();
        for (int edge = 0; edge < 4 * _slots; edge++)
        {
            if (edge % 4 < 3 && _leftFace[edge] == face && !double.IsNaN(_x[edge / 4]))
                edges.Add((Vertex(edge / 4), Vertex(_twin[edge] / 4)));
        }
    }

    [MethodImpl(Simd.Inline)]
    private Point Vertex(int v) => new(_x[v], _y[v], _z[v]);

    /// <summary>Notes each vertex's height over the plane, and lists those that lie outside.</summary>
    [MethodImpl(Simd.Inline)]
    private int FindLost(in Plane plane, double tolerance)
    {
        T nx = plane.Normal.X, ny = plane.Normal.Y, nz = plane.Normal.Z, offset = -plane.Offset, limit = tolerance;
        double* x = _x, y = _y, z = _z, heights = _height;
        int count = 0, slots = _slots;
        for (int first = 0; first < slots; first += Block)
        {
            ulong outside = 0;
            for (nint v = first, end = Math.Min(slots, first + Block); v < end; v += T.Count)
            {
                T height = T.MultiplyAdd(nx, T.Load(in x[v]), offset);
                height = T.MultiplyAdd(nz, T.Load(in z[v]), T.MultiplyAdd(ny, T.Load(in y[v]), height));
                height.Store(ref heights[v]);
                outside |= (ulong)T.Bits(height > limit) << (int)v;
            }
            for (; outside != 0; outside &= outside - 1)
                _lost[count++] = first + BitOperations.TrailingZeroCount(outside);
        }
        return count;
    }

    /// <summary>Replaces the lost vertices by a face, unless some old face would meet the new one twice.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryCut(in Plane plane, int lostCount, double tolerance)
    {
        double* x = _x, y = _y, z = _z, height = _height;
        int* twin = _twin, leftFace = _leftFace, crossing = _crossing, free = _free;
        if (_crossingOfFace.Length < Planes.Length)
            _crossingOfFace = new int[2 * Planes.Length];
        ref int crossingOfFace = ref MemoryMarshal.GetArrayDataReference(_crossingOfFace);

        // The half-edges that lead from a kept vertex to a lost one. Which they are is unpredictable, so no branch asks.
        nint count = 0;
        for (int k = 0; k < lostCount; k++)
        {
            int* edges = twin + 4 * _lost[k];
            count += Note(edges[0], crossing + count, height, tolerance);
            count += Note(edges[1], crossing + count, height, tolerance);
            count += Note(edges[2], crossing + count, height, tolerance);
        }

        // Mostly the faces differ even modulo 64, and then none can be met twice.
        ulong faces = 0;
        for (nint k = 0; k < count; k++)
        {
            int face = leftFace[crossing[k]];
            Unsafe.Add(ref crossingOfFace, face) = (int)k;
            faces |= 1UL << face;
        }
        for (nint k = BitOperations.PopCount(faces) == count ? count : 0; k < count; k++)
        {
            if (Unsafe.Add(ref crossingOfFace, leftFace[crossing[k]]) != k)
                return false;
        }

        int newFace = AddPlane(plane), freeCount = _freeCount;
        while (freeCount < count)
            free[freeCount++] = _slots++;
        freeCount -= (int)count;
        int* made = free + freeCount;
        for (nint k = 0; k < count; k++)
        {
            nint edge = crossing[k], back = twin[edge], kept = edge >> 2, lost = back >> 2, v = made[k];
            double t = double.MaxNative(height[kept] / (height[kept] - height[lost]), 0);
            x[v] = x[kept] + t * (x[lost] - x[kept]);
            y[v] = y[kept] + t * (y[lost] - y[kept]);
            z[v] = z[kept] + t * (z[lost] - z[kept]);

            // Edge 0 leads back to the kept vertex, and edge 1 along the face on the right to the next new vertex.
            int right = leftFace[back], next = 4 * made[Unsafe.Add(ref crossingOfFace, right)] + 2;
            (leftFace[4 * v], leftFace[4 * v + 1], leftFace[4 * v + 2]) = (right, newFace, leftFace[edge]);
            (twin[4 * v], twin[edge]) = ((int)edge, 4 * (int)v);
            (twin[4 * v + 1], twin[next]) = (next, 4 * (int)v + 1);
        }

        for (int k = 0; k < lostCount; k++)
            x[free[freeCount++] = _lost[k]] = double.NaN;
        _freeCount = freeCount;
        return true;

        [MethodImpl(Simd.Inline)]
        static int Note(int edge, int* place, double* height, double tolerance)
        {
            *place = edge;
            return height[edge >> 2] > tolerance ? 0 : 1;
        }
    }

    private void Grow(int capacity)
    {
        capacity = (capacity + Block - 1) & -Block;
        double[] reals = GC.AllocateArray<double>(4 * capacity, pinned: true);
        int[] integers = GC.AllocateArray<int>(14 * capacity, pinned: true);
        reals.AsSpan(0, capacity).Fill(double.NaN);
        for (int axis = 0; axis < 3; axis++)
            _reals.AsSpan(axis * _capacity, _capacity).CopyTo(reals.AsSpan(axis * capacity));
        for (int table = 0; table < 3; table++)
            _integers.AsSpan(4 * table * _capacity, 4 * _capacity).CopyTo(integers.AsSpan(4 * table * capacity));

        (_reals, _integers, _capacity) = (reals, integers, capacity);
        _x = (double*)Unsafe.AsPointer(ref reals[0]);
        _y = _x + capacity;
        _z = _y + capacity;
        _height = _z + capacity;
        _twin = (int*)Unsafe.AsPointer(ref integers[0]);
        _leftFace = _twin + 4 * capacity;
        _free = _leftFace + 4 * capacity;
        _lost = _free + capacity;
        _crossing = _lost + capacity;
    }
}
