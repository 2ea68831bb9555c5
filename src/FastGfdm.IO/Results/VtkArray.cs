using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Xml.Linq;

namespace FastGfdm.IO.Results;

/// <summary>An array of a VTK file, whose items are made only while they are written.</summary>
internal sealed record VtkArray(string Name, string Type, int Components, long ByteCount, Action<Stream> WriteTo)
{
    private const int BatchSize = 4096;

    /// <summary>The items are doubles, points, bytes, ints or longs.</summary>
    public static VtkArray Of<T>(string name, int count, Func<int, T> item)
        where T : unmanaged
    {
        (string type, int components) = default(T) switch
        {
            double => ("Float64", 1),
            Point => ("Float64", 3),
            byte => ("UInt8", 1),
            int => ("Int32", 1),
            long => ("Int64", 1),
            _ => throw new NotSupportedException($"VTK has no type for {typeof(T)}."),
        };
        return new VtkArray(name, type, components, (long)count * Unsafe.SizeOf<T>(), stream =>
        {
            var batch = new T[BatchSize];
            for (int start = 0, length; start < count; start += length)
            {
                length = Math.Min(BatchSize, count - start);
                for (int k = 0; k < length; k++)
                    batch[k] = item(start + k);
                stream.Write(MemoryMarshal.AsBytes(batch.AsSpan(0, length)));
            }
        });
    }

    /// <summary>The attributes that describe the array, in a piece and in a list of pieces alike.</summary>
    public IEnumerable<XAttribute> Attributes()
    {
        yield return new XAttribute("type", Type);
        yield return new XAttribute("Name", Name);
        if (Components > 1)
            yield return new XAttribute("NumberOfComponents", Components);
    }
}
