using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace FastGfdm.Clouds;

/// <summary>The directions in which a point of a front may still step. Obstacles strike them out, sixteen at a time.</summary>
internal sealed class Compass
{
    private const int Lanes = 16;

    /// <summary>No direction is more than 11.3° from one of the circle's, or 6.3° from one of the sphere's, as r_max requires.</summary>
    private const int CircleCount = 16, SphereCount = 640;

    private static readonly Rose[] Circle = Pack(Ring(CircleCount));

    private static readonly Rose[] Sphere = Pack(ShuffledSpiral(SphereCount));

    /// <summary>Random turns are drawn from these, because a sine costs as much as the rest of a step.</summary>
    private static readonly Vector3[] Angles = Ring(251), Poles = ShuffledSpiral(251);

    private readonly Rose[] _upright, _turned;
    private readonly uint[] _open;

    /// <summary>Each holds v and −t, and rules out the directions d with d·v > t.</summary>
    private Vector4[] _caps = new Vector4[64];
    private int _capCount;

    public Compass(int dimension)
    {
        _upright = dimension == 2 ? Circle : Sphere;
        _turned = new Rose[_upright.Length];
        _open = new uint[_upright.Length];
    }

    /// <summary>Two unit vectors at right angles to a unit vector and to each other.</summary>
    public static (Vector3, Vector3) Tangents(Vector3 normal)
    {
        // Odd helpers, so that no normal of a typical shape sits at the switch between them.
        Vector3 first = Vector3.Cross(normal, new Vector3(0.81f, 0.47f, 0.35f));
        first = Vector3.Normalize(first.LengthSquared() > 0.0731f ? first : Vector3.Cross(normal, new Vector3(-0.5f, 0.86f, 0.1f)));
        return (first, Vector3.Cross(normal, first));
    }

    /// <summary>Opens all directions, turned at random. Those of a circle lie in the plane of two tangents.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(Vector3 first, Vector3 second, ref SplitMix random)
    {
        Vector3 turn = Angles[random.Next(Angles.Length)];
        Vector3 u = turn.X * first + turn.Y * second, v = turn.X * second - turn.Y * first, w = Vector3.Cross(u, v);
        for (int k = 0; k < _upright.Length; k++)
        {
            ref readonly Rose rose = ref _upright[k];
            _turned[k] = new Rose(rose.Dot(u.X, v.X, w.X, 0), rose.Dot(u.Y, v.Y, w.Y, 0), rose.Dot(u.Z, v.Z, w.Z, 0));
            _open[k] = (1 << Lanes) - 1;
        }
        _capCount = 0;
    }

    /// <summary>Opens all directions of a sphere, turned at random.</summary>
    public void Reset(ref SplitMix random)
    {
        (Vector3 first, Vector3 second) = Tangents(Poles[random.Next(Poles.Length)]);
        Reset(first, second, ref random);
    }

    /// <summary>Closes the directions d with d·v > limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CloseBeyond(Vector3 v, float limit)
    {
        if (_capCount == _caps.Length)
            Array.Resize(ref _caps, 2 * _capCount);
        _caps[_capCount++] = new Vector4(v, -limit);
    }

    /// <summary>Closes the directions in which a step ends within a ball: |step d − centre|² &lt; radius².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CloseBall(Vector3 centre, float radius, float step) =>
        CloseBeyond(2 * step * centre, step * step + centre.LengthSquared() - radius * radius);

    /// <summary>Takes one of the open directions, and closes it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryTake(out Vector3 direction)
    {
        ReadOnlySpan<float> caps = MemoryMarshal.Cast<Vector4, float>(_caps.AsSpan(0, _capCount));
        for (int k = 0; k < _open.Length; k++)
        {
            // Caps stay listed, so that directions need not be tested until their turn comes.
            uint open = _open[k] == 0 ? 0 : _open[k] & _turned[k].Outside(caps);
            _open[k] = open & (open - 1);
            if (open == 0)
                continue;
            int lane = BitOperations.TrailingZeroCount(open);
            ref readonly Rose rose = ref _turned[k];
            direction = new Vector3(rose.X[lane], rose.Y[lane], rose.Z[lane]);
            return true;
        }
        direction = default;
        return false;
    }

    private static Vector3 OnSphere(double turns, double z)
    {
        (double sin, double cos) = double.SinCosPi(2 * turns);
        double radius = Math.Sqrt(1 - z * z);
        return new Vector3((float)(radius * cos), (float)(radius * sin), (float)z);
    }

    private static Vector3[] Ring(int count)
    {
        var ring = new Vector3[count];
        for (int k = 0; k < count; k++)
            ring[k] = OnSphere((double)k / count, 0);
        return ring;
    }

    /// <summary>A Fibonacci spiral. Taken in order, its directions would pack each new point tightly against the last.</summary>
    private static Vector3[] ShuffledSpiral(int count)
    {
        var random = new SplitMix(count);
        var spiral = new Vector3[count];
        for (int k = 0; k < count; k++)
        {
            int other = random.Next(k + 1);
            (spiral[k], spiral[other]) = (spiral[other], OnSphere(k * 0.6180339887498949, (2 * k + 1.0) / count - 1));
        }
        return spiral;
    }

    private static Rose[] Pack(Vector3[] directions)
    {
        var roses = new Rose[directions.Length / Lanes];
        Span<float> floats = MemoryMarshal.Cast<Rose, float>(roses.AsSpan());
        for (int k = 0; k < floats.Length; k++)
            floats[k] = directions[k / (3 * Lanes) * Lanes + k % Lanes][k / Lanes % 3];
        return roses;
    }

    /// <summary>Sixteen directions.</summary>
    private readonly struct Rose(Floats x, Floats y, Floats z)
    {
        public readonly Floats X = x, Y = y, Z = z;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Floats Dot(float x, float y, float z, float start) => Vector512.FusedMultiplyAdd(
            X, Vector512.Create(x), Vector512.FusedMultiplyAdd(
                Y, Vector512.Create(y), Vector512.FusedMultiplyAdd(Z, Vector512.Create(z), Vector512.Create(start))));

        /// <summary>A bit for each direction that lies in none of the caps.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Outside(ReadOnlySpan<float> caps)
        {
            Rose rose = this;
            Floats signs = Floats.AllBitsSet;
            for (; caps.Length >= 4; caps = caps[4..])
                signs &= rose.Dot(caps[0], caps[1], caps[2], caps[3]);
            return (uint)signs.ExtractMostSignificantBits();
        }
    }
}
