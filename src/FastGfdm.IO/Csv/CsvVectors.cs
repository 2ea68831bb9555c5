namespace FastGfdm.IO.Csv;

/// <summary>What programs call the components of one vector.</summary>
/// <param name="Prefix">What stands before x, y and z in our own names for them.</param>
/// <param name="Words">The words for it, in lower case.</param>
internal sealed record CsvVector(string Prefix, string[] Words);

/// <summary>
/// Finds a vector among the names of columns: a word for it with an axis before or after, or with a number after, as in
/// <c>x-coordinate</c>, <c>Normal X</c> and <c>Points:0</c>.
/// </summary>
internal static class CsvVectors
{
    public static readonly CsvVector Position = new("",
    [
        "coordinate", "coordinates", "coord", "coords", "location", "loc", "position", "positions", "pos",
        "point", "points", "node", "nodes", "vertex", "vertices", "centroid", "xy", "xyz",
    ]);

    public static readonly CsvVector Normal = new("n", ["normal", "normals", "n"]);

    private const string Axes = "xyz";

    /// <summary>The names with ours for the vector's components, or null unless just one set of columns holds it.</summary>
    public static string[]? Renamed(string[] names, CsvVector vector)
    {
        string[] keys = Array.ConvertAll(names, name => name.Replace("_", "", StringComparison.Ordinal).ToLowerInvariant());
        List<int[]> found = [];
        foreach (string word in vector.Words)
        {
            // Python and ParaView count from 0; MATLAB and R from 1. A single letter with a number could be anything.
            int first = keys.Contains(word + "0") ? 0 : 1;
            Find(axis => Axes[axis] + word);
            Find(axis => word + Axes[axis]);
            if (word.Length > 1 && !keys.Contains(word + (first + Axes.Length)))
                Find(axis => word + (first + axis));
        }
        if (found is not [int[] columns])
            return null;

        string[] renamed = [.. names];
        for (int axis = 0; axis < Axes.Length; axis++)
        {
            if (columns[axis] >= 0)
                renamed[columns[axis]] = vector.Prefix + Axes[axis];
        }
        return renamed;

        // Fluent repeats the coordinates if they are also chosen as quantities, so the first of equal names counts.
        void Find(Func<int, string> key)
        {
            int[] places = [.. Enumerable.Range(0, Axes.Length).Select(axis => Array.IndexOf(keys, key(axis)))];
            if (places is [>= 0, >= 0, _])
                found.Add(places);
        }
    }
}
