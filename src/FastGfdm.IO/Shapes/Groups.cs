namespace FastGfdm.IO.Shapes;

/// <summary>Lists of members by name.</summary>
internal sealed class Groups<T> : Dictionary<string, List<T>>
{
    /// <summary>The members of a group, which starts empty.</summary>
    public List<T> Named(string name) => TryGetValue(name, out List<T>? members) ? members : this[name] = [];

    public Dictionary<string, T[]> ToArrays() => this.ToDictionary(group => group.Key, group => group.Value.ToArray());
}
