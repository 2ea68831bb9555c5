using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Problems;

/// <summary>Reads the typed options. What a file leaves out keeps the library's default.</summary>
internal static class OptionsReader
{
    private const int MaxSmoothing = 1000;

    private static readonly NumberRange Tolerance = new("above 0 and below 1", number => number is > 0 and < 1);

    public static SolverOptions Solver(Setting method, Setting solver, FormulaScope scope)
    {
        var defaults = new SolverOptions();
        return new SolverOptions
        {
            Scheme = method["scheme"]?.AsChoice<Scheme>() ?? defaults.Scheme,
            Smoothing = method["smoothing"]?.AsInteger(scope, 0, MaxSmoothing),
            LogScaling = method["log_scaling"]?.AsBoolean() ?? defaults.LogScaling,
            ConservativeNeumann = method["conservative_neumann"]?.AsBoolean() ?? defaults.ConservativeNeumann,
            Distance = method["distance"]?.AsChoice<Distance>() ?? defaults.Distance,
            FaceDiffusivity = method["face_diffusivity"]?.AsChoice<FaceDiffusivity>() ?? defaults.FaceDiffusivity,
            Method = solver["method"]?.AsChoice<LinearMethod>(),
            Tolerance = solver["tolerance"]?.AsNumber(scope, Tolerance) ?? defaults.Tolerance,
            MaxIterations = solver["max_iterations"]?.AsInteger(scope, 1) ?? defaults.MaxIterations,
        };
    }

    public static CloudOptions Cloud(Setting cloud, FormulaScope scope)
    {
        var defaults = new CloudOptions();
        var options = new CloudOptions
        {
            Kind = cloud["kind"]?.AsChoice<CloudKind>() ?? defaults.Kind,
            Seed = cloud["seed"]?.AsInteger(scope, int.MinValue) ?? defaults.Seed,
            Fit = cloud["fit"]?.AsBoolean(),
        };

        // An override that brings its own points displaces what the file says about making some.
        Setting?[] generation = [cloud["kind"], cloud["seed"], options.Fit == true ? cloud["fit"] : null];
        if (cloud["file"] is { } file && Array.Find(generation, key => key is not null && !file.Displaces(key)) is { } conflict)
        {
            throw conflict.Refuse($"{conflict.Key} is for generated clouds; those of cloud.file stay as they are. Remove one of the two.");
        }
        return options;
    }
}
