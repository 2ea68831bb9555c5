using FastGfdm.IO.Csv;
using nietras.SeparatedValues;

namespace FastGfdm.IO;

/// <summary>Clouds from, and solutions to, files of comma-separated values.</summary>
public static class CsvFile
{
    private static readonly string[] Axes = ["x", "y", "z"];

    /// <summary>Reads the columns x, y and z as points, and h, if it is there, as their interaction radius.</summary>
    /// <param name="path">The file. Its encoding, separator and decimal mark are detected.</param>
    /// <param name="domain">The region that the points fill. Without one, the columns nx, ny and nz mark the boundary.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, is ambiguous, or does not hold a valid cloud.</exception>
    public static PointCloud ReadCloud(string path, Domain? domain = null) => new CsvCloud(CsvTable.Read(path), domain).Create(null);

    /// <summary>Reads points from a file whose header is missing, or does not say which columns are the axes.</summary>
    /// <param name="path">The file. Whatever stands above its first row of numbers is passed over.</param>
    /// <param name="columns">A name for each column, in order, such as x, y and z. An empty name skips its column.</param>
    /// <param name="domain">The region that the points fill. Without one, the columns nx, ny and nz mark the boundary.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, is ambiguous, or does not hold a valid cloud.</exception>
    public static PointCloud ReadCloudWithColumns(string path, IReadOnlyList<string> columns, Domain? domain = null)
    {
        ArgumentNullException.ThrowIfNull(columns);
        return new CsvCloud(CsvTable.Read(path, columns), domain).Create(null);
    }

    /// <summary>
    /// Writes a row for each point, in the cloud's order and at full precision: the position, u, the diffusivity, the flux −η∇u,
    /// 1 for a conservative row, the normal if the cloud has no domain, the cell's volume and the material's number.
    /// </summary>
    /// <param name="path">The file, which is replaced whole or not at all.</param>
    /// <param name="solution">What to write.</param>
    /// <exception cref="InvalidInputException">The file cannot be written.</exception>
    public static void Write(string path, Solution solution)
    {
        List<(string Name, Func<int, double> Value)> columns = ColumnsOf(solution);
        AtomicFile.Write(path, stream =>
        {
            using var text = new StreamWriter(stream, bufferSize: 1 << 16) { NewLine = "\n" };
            using SepWriter writer = new SepWriterOptions(new Sep(',')).To(text);
            string[] names = [.. columns.Select(column => column.Name)];
            var values = new double[names.Length];
            for (int i = 0; i < solution.Cloud.Count; i++)
            {
                for (int k = 0; k < values.Length; k++)
                    values[k] = columns[k].Value(i);
                using SepWriter.Row row = writer.NewRow();
                row[names].Format<double>(values);
            }
        });
    }

    private static List<(string Name, Func<int, double> Value)> ColumnsOf(Solution solution)
    {
        PointCloud cloud = solution.Cloud;
        Point[] flux = solution.Flux();
        double[] volumes = solution.CellVolumes().ToArray();
        IEnumerable<(string, Func<int, double>)> Components(string prefix, Func<int, Point> vector) =>
            Enumerable.Range(0, cloud.Dimension).Select(axis => (prefix + Axes[axis], new Func<int, double>(i => vector(i)[axis])));

        return
        [
            .. Components("", i => cloud[i]),
            ("u", i => solution.U[i]),
            ("diffusivity", i => solution.Diffusivity[i]),
            .. Components("flux_", i => flux[i]),
            ("conservative", i => solution.IsConservative(i) ? 1 : 0),
            .. cloud.Domain is null ? Components("n", cloud.Normal) : [],
            ("volume", i => volumes[i]),
            ("material", i => solution.MaterialNumber(i)),
            .. StateColumns(solution),
        ];
    }

    /// <summary>What a run needs to go on from this result.</summary>
    private static IEnumerable<(string, Func<int, double>)> StateColumns(Solution solution)
    {
        if (solution.Time is not double time)
            yield break;
        yield return ("time", _ => time);
        if (!solution.Liquid.IsEmpty)
            yield return ("liquid", i => solution.Liquid[i]);
        if (solution.Cloud.IsCut)
            yield return ("u_cell", solution.CellValue);
    }
}
