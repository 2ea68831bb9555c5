using FastGfdm.Geometry.Laws;
using static FastGfdm.IO.Formulas.Instruction;

namespace FastGfdm.IO.Formulas;

/// <summary>Where a formula is evaluated, which decides the names that it knows.</summary>
internal enum FormulaUse
{
    /// <summary>Nowhere in particular: only <c>pi</c> and the parameters.</summary>
    Constant,

    /// <summary>Anywhere in the domain: also the position and the cloud's columns.</summary>
    Domain,

    /// <summary>On the boundary: also the normal.</summary>
    Boundary,
}

/// <summary>The names that the formulas of one problem can use.</summary>
internal sealed class FormulaScope
{
    private static readonly string[] Coordinates = ["x", "y", "z"];
    private static readonly string[] Normals = ["nx", "ny", "nz"];

    private readonly Dictionary<string, double> _parameters = [];
    private readonly Dictionary<string, LookupTable> _tables = [];
    private readonly HashSet<string> _used = [];

    /// <summary>The cloud's columns, if it has any.</summary>
    public IFormulaColumns? Columns { get; set; }

    /// <summary>Whether the problem has a [time].</summary>
    public bool HasTime { get; set; }

    /// <summary>What the formulas that are now being read may depend on, beyond what their <see cref="FormulaUse"/> allows.</summary>
    private LawInputs Allowed { get; set; }

    public IReadOnlyDictionary<string, LookupTable> Tables => _tables;

    public static bool IsReserved(string name) => name is "pi" or "if" or "and" or "or" or "not"
        || Coordinates.Contains(name) || Normals.Contains(name) || Operations.Functions.ContainsKey(name);

    public void AddParameter(string name, double value) => _parameters.Add(name, value);

    public void AddTable(string name, LookupTable table) => _tables.Add(name, table);

    /// <summary>Reads a formula that may depend on <c>u</c>, on <c>t</c> or on both.</summary>
    public T Allowing<T>(LawInputs state, Func<T> read)
    {
        Allowed = state;
        try
        {
            return read();
        }
        finally
        {
            Allowed = LawInputs.None;
        }
    }

    public bool WasUsed(string name) => _used.Contains(name);

    /// <summary>The instruction that pushes the value of the name at <paramref name="offset"/>.</summary>
    public Instruction Resolve(string name, int offset, FormulaUse use)
    {
        _used.Add(name);
        if (name == "pi")
            return new Constant(Math.PI);
        if (_parameters.TryGetValue(name, out double value))
        {
            return use != FormulaUse.Constant && Columns?.Names.Contains(name) == true
                ? throw new FormulaException(offset, $"{Spelling.Quote(name)} is both a parameter and a column of the cloud; rename one.")
                : new Constant(value);
        }

        // A column named u or t keeps its meaning. So does one named U, and one named T in a file with no [time].
        State? state = Columns?.Names.Contains(name) == true ? null : StateNamed(name);
        Variable? variable =
            use == FormulaUse.Constant || (state is { IsTime: true }) ? null : Operations.Geometric(name, use) ?? Column(name);
        return variable ?? state as Instruction ?? throw new FormulaException(offset, WhyUnknown(name, use));
    }

    private State? StateNamed(string name) => name switch
    {
        "u" when (Allowed & LawInputs.U) != 0 => new State(IsTime: false),
        "t" when (Allowed & LawInputs.Time) != 0 && HasTime => new State(IsTime: true),
        _ => null,
    };

    private Variable? Column(string name) => Columns?.Find(name) is { } column ? new Variable(column) : null;

    private string WhyUnknown(string name, FormulaUse use)
    {
        if (Coordinates.Contains(name))
            return $"this value is one number, so it cannot depend on {name}.";
        if (Normals.Contains(name))
            return $"the normal {name} is known only in a [[boundary]].";
        if (name == "t" && (Allowed & LawInputs.Time) != 0)
            return "unknown name \"t\". The time is known only in a file with a [time].";
        if (name is "u" or "t")
            return $"unknown name {Spelling.Quote(name)}. This value cannot depend on {(name == "u" ? "the unknown" : "the time")}.";
        if (Operations.Functions.ContainsKey(name) || _tables.ContainsKey(name))
            return $"{name} is a function; write {name}(...).";

        List<string> known = [.. _parameters.Keys, "pi"];
        if (use != FormulaUse.Constant)
            known.AddRange([.. Coordinates, .. Columns?.Names ?? []]);
        if (use == FormulaUse.Boundary)
            known.AddRange(Normals);
        return $"unknown name {Spelling.Quote(name)}. {Spelling.Suggest(name, [.. known.Distinct()])}";
    }
}

/// <summary>Named values at the points of a cloud.</summary>
internal interface IFormulaColumns
{
    IEnumerable<string> Names { get; }

    /// <summary>The column as a field that reads <see cref="Site.Index"/>, or null if there is none of that name.</summary>
    Field? Find(string name);
}
