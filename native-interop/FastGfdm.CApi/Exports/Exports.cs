using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using FastGfdm.Mpi;
using static FastGfdm.CApi.Arguments;

namespace FastGfdm.CApi;

/// <summary>The functions of <c>fastgfdm.h</c>, which documents them. Here are those for any object, and the options.</summary>
internal static unsafe partial class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_last_error")]
    public static byte* LastError() => Border.LastError;

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_version")]
    public static Status Version(int* major, int* minor, int* patch) => Border.Run(() =>
    {
        Version version = typeof(Domain).Assembly.GetName().Version!;
        (Output(major, "major"), Output(minor, "minor"), Output(patch, "patch")) = (version.Major, version.Minor, version.Build);
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_free")]
    public static Status Free(nint target) => Border.Run(() => Handles.Free(target));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_get_number")]
    public static Status GetNumber(nint source, byte* name, double* value) => Border.Run(() =>
    {
        HostObject owner = Handles.Get<HostObject>(source, "the object");
        Output(value, "value") = Named(owner.Numbers, Text(name, "name"), $"{owner.Kind} has no number")();
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_get_array")]
    public static Status GetArray(nint source, byte* name, int count, double* values) => Border.Run(() =>
    {
        HostObject owner = Handles.Get<HostObject>(source, "the object");
        ReadOnlySpan<double> column = Named(owner.Arrays, Text(name, "name"), $"{owner.Kind} has no array")();
        column.CopyTo(Array(values, count, "values", column.Length));
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_get_text")]
    public static Status GetText(nint source, byte* name, int capacity, byte* text, int* length) => Border.Run(() =>
    {
        HostObject owner = Handles.Get<HostObject>(source, "the object");
        string lines = string.Join('\n', Named(owner.Texts, Text(name, "name"), $"{owner.Kind} has no text"));
        if (length is not null)
            *length = Encoding.UTF8.GetByteCount(lines);
        if (text is not null && Array(text, capacity, "text") is { IsEmpty: false } room)
        {
            _ = System.Text.Unicode.Utf8.FromUtf16(lines, room[..^1], out _, out int written);
            room[written] = 0;
        }
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cancel")]
    public static Status Cancel(nint target) => Border.Run(() => Handles.Get<Cancellable>(target, "a solver or options").Cancel());

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_options_create")]
    public static Status CreateOptions(nint* options) => Border.Create(options, () => new HostOptions());

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_options_set")]
    public static Status SetOption(nint options, byte* key, byte* value) =>
        Border.Run(() => OptionsOf(options).Set(Text(key, "key"), Text(value, "value")));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_options_set_number")]
    public static Status SetNumber(nint options, byte* key, double value) =>
        Border.Run(() => OptionsOf(options).Set(Text(key, "key"), value.ToString(CultureInfo.InvariantCulture)));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_options_set_progress")]
    public static Status SetProgress(nint options, delegate* unmanaged<int, int, double, nint, int> progress, nint data) =>
        Change(options, old => old with
        {
            Solver = old.Solver with { Progress = progress is null ? null : new HostProgress(progress, data) },
        });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_options_set_grading")]
    public static Status SetGrading(nint options, delegate* unmanaged<double*, double*, int, nint, double> factor, nint data) =>
        Change(options, old => old with { Grading = factor is null ? null : HostField.Calling(factor, data) });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_options_set_ranks")]
    public static Status SetRanks(nint options, nint ranks) =>
        Change(options, old => old with { Ranks = ranks == 0 ? null : Handles.Get<HostRanks>(ranks, "ranks").Ranks });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_ranks_create")]
    public static Status CreateRanks(int communicator, nint* ranks) =>
        Border.Create(ranks, () => new HostRanks(Ranks.FromFortran(communicator)));

    private static HostOptions OptionsOf(nint handle) => Handles.Get<HostOptions>(handle, "options");

    private static Status Change(nint options, Func<Settings, Settings> change) => Border.Run(() => OptionsOf(options).Change(change));
}
