using FastGfdm.Geometry;
using FastGfdm.IO.Shapes;

namespace FastGfdm.IO;

/// <summary>Reads shapes from the files of CAD programs and mesh generators.</summary>
public static class DomainFile
{
    /// <summary>
    /// Reads an STL (<c>.stl</c>), Gmsh (<c>.msh</c>) or Triangle (<c>.poly</c>) file. A mesh gives only the shape and its named groups.
    /// Bodies that touch are joined, unless they are to stay apart.
    /// </summary>
    /// <param name="path">The file, whose extension tells its format.</param>
    /// <exception cref="InvalidInputException">The file is missing or malformed, its shape is not closed, or bodies overlap.</exception>
    public static Domain Read(string path) => Read(path, TouchingBodies.Join);

    /// <inheritdoc cref="Read(string)"/>
    /// <param name="path">The file, whose extension tells its format.</param>
    /// <param name="touching">Whether separate bodies that touch conduct.</param>
    public static Domain Read(string path, TouchingBodies touching)
    {
        ArgumentNullException.ThrowIfNull(path);
        Func<Scanner, TouchingBodies, Domain> read = ReaderFor(path);
        return read(Scanner.Open(path), touching);
    }

    /// <summary>
    /// Reads several files, and gives their <see cref="Domain.Union"/>. Each is also a region, by its name without the extension.
    /// </summary>
    /// <param name="paths">The files, which may differ in format.</param>
    /// <param name="touching">Whether bodies that touch conduct.</param>
    /// <exception cref="InvalidInputException">A file is refused, or the shapes cannot be united.</exception>
    public static Domain ReadUnion(IEnumerable<string> paths, TouchingBodies touching = TouchingBodies.Join)
    {
        ArgumentNullException.ThrowIfNull(paths);
        Body BodyOf(string path) => new(Read(path, touching), Path.GetFileNameWithoutExtension(path), path);
        return BodyUnion.Of([.. paths.Select(BodyOf)], touching);
    }

    internal static Func<Scanner, TouchingBodies, Domain> ReaderFor(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".STL" => StlReader.Read,
        ".MSH" => GmshReader.Read,
        ".POLY" => (file, _) => PolyReader.Read(file),
        ".STEP" or ".STP" or ".IGES" or ".IGS" or ".BREP" => throw new InvalidInputException(
            $"{path}: the name of a shape file must end in .stl, .msh or .poly. Convert a CAD file with 'gmsh -3'."),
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
