using FastGfdm.IO.Shapes;

namespace FastGfdm.IO;

/// <summary>Reads shapes from the files of CAD programs and mesh generators.</summary>
public static class DomainFile
{
    /// <summary>
    /// Reads an STL (<c>.stl</c>), Gmsh (<c>.msh</c>) or Triangle (<c>.poly</c>) file. A mesh gives only the shape and its named groups.
    /// </summary>
    /// <param name="path">The file, whose extension tells its format.</param>
    /// <exception cref="InvalidInputException">The file is missing or malformed, or its shape is not closed.</exception>
    public static Domain Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        Func<Scanner, Domain> read = ReaderFor(path);
        return read(Scanner.Open(path));
    }

    internal static Func<Scanner, Domain> ReaderFor(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".STL" => StlReader.Read,
        ".MSH" => GmshReader.Read,
        ".POLY" => PolyReader.Read,
        _ => throw new InvalidInputException($"{path}: the name of a shape file must end in .stl, .msh or .poly."),
    };

    /// <summary>Puts the name of the file before any refusal of its shape.</summary>
    internal static Domain Blaming(string path, Func<Domain> build)
    {
        try
        {
            return build();
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidInputException($"{path}: {refusal.Message}", refusal);
        }
    }
}
