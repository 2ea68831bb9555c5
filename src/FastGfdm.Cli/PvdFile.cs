using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using FastGfdm.IO;

namespace FastGfdm.Cli;

/// <summary>
/// A time series for ParaView: the list <c>NAME.pvd</c>, and beside it <c>NAME_0000.vtu</c> and so on. It is whole at all times.
/// </summary>
internal sealed class PvdFile
{
    private readonly string _path;
    private readonly List<XElement> _frames = [];

    /// <summary>A run that goes on from a time keeps the frames that the list has up to then.</summary>
    public PvdFile(string path, double? restartTime)
    {
        _path = path;
        if (restartTime is null || !File.Exists(path))
            return;
        try
        {
            IEnumerable<XElement> frames = XElement.Load(path).Descendants("DataSet");
            _frames.AddRange(frames.Where(frame => (double?)frame.Attribute("timestep") <= restartTime));
        }
        catch (Exception failure) when (failure is XmlException or FormatException)
        {
            throw new InvalidInputException($"--out {path} is no time series to go on with; remove it, or choose another name.", failure);
        }
    }

    /// <summary>Has a frame written to the path that it gives, and then lists it if this is the process to do so.</summary>
    public void Add(double time, string extension, Action<string> write, bool lists)
    {
        string frame = string.Create(CultureInfo.InvariantCulture, $"{Path.ChangeExtension(_path, null)}_{_frames.Count:0000}{extension}");
        write(frame);
        _frames.Add(new XElement("DataSet", new XAttribute("timestep", time), new XAttribute("file", Path.GetFileName(frame))));
        var series = new XElement("VTKFile", new XAttribute("type", "Collection"), new XAttribute("version", "1.0"),
            new XElement("Collection", _frames));
        if (lists)
            AtomicFile.Write(_path, series.Save);
    }
}
