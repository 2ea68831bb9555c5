using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace FastGfdm.Geometry;

/// <summary>Regions by name, each of which is built when it is first asked for.</summary>
internal sealed class LazyRegions : IReadOnlyDictionary<string, Domain>
{
    private readonly Dictionary<string, Lazy<Domain>> _regions = [];

    public int Count => _regions.Count;

    public IEnumerable<string> Keys => _regions.Keys;

    public IEnumerable<Domain> Values => _regions.Values.Select(region => region.Value);

    public Domain this[string key] => _regions[key].Value;

    /// <summary>The first to claim a name keeps it.</summary>
    public void Add(string name, Func<Domain> build) => _regions.TryAdd(name, new Lazy<Domain>(build));

    public bool ContainsKey(string key) => _regions.ContainsKey(key);

    public bool TryGetValue(string key, [MaybeNullWhen(false)] out Domain value) =>
        (value = _regions.GetValueOrDefault(key)?.Value) is not null;

    public IEnumerator<KeyValuePair<string, Domain>> GetEnumerator() =>
        _regions.Select(region => KeyValuePair.Create(region.Key, region.Value.Value)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
