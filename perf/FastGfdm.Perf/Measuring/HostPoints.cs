using System.Runtime.InteropServices;

namespace FastGfdm.Perf.Measuring;

/// <summary>Points of the square or the cube [−1, 1]ᵈ as a host holds them: plain arrays, not yet checked or sorted.</summary>
internal sealed record HostPoints(double[] X, double[] Y, double[] Z, double H)
{
    public static HostPoints Of(PointCloud cloud, double h) => new([.. cloud.X], [.. cloud.Y], [.. cloud.Z], h);

    public static HostPoints Read(string path, double h)
    {
        using FileStream file = File.OpenRead(path);
        return new HostPoints(file.ReadArray<double>(), file.ReadArray<double>(), file.ReadArray<double>(), h);
    }

    public static void Write(string path, PointCloud cloud)
    {
        using FileStream file = File.Create(path);
        file.WriteArray(cloud.X);
        file.WriteArray(cloud.Y);
        file.WriteArray(cloud.Z);
    }

    public PointCloud ToCloud(int threads) =>
        PointCloud.FromPoints(Z.Length > 0 ? PaperProblems.Cube : PaperProblems.Square, X, Y, Z, [H], threads: threads);
}

/// <summary>Arrays in a file, each as a 32-bit length and then its bytes.</summary>
internal static class ArrayFile
{
    public static void WriteArray<T>(this Stream file, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        file.Write(BitConverter.GetBytes(values.Length));
        file.Write(MemoryMarshal.AsBytes(values));
    }

    public static T[] ReadArray<T>(this Stream file)
        where T : unmanaged
    {
        Span<byte> length = stackalloc byte[sizeof(int)];
        file.ReadExactly(length);
        var values = new T[BitConverter.ToInt32(length)];
        file.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
