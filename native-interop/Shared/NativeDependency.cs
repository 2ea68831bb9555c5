using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace FastGfdm.Interop;

/// <summary>
/// A native library that a package calls. After <see cref="Load"/>, every <c>[LibraryImport(name)]</c> of the same assembly binds to
/// it. The environment variable <c>FASTGFDM_NAME_LIBRARY</c> names a file to load in place of the usual ones.
/// </summary>
/// <param name="name">What the imports and the messages call the library.</param>
/// <param name="package">The Debian package that holds it.</param>
/// <param name="files">The file names to try, in order.</param>
internal sealed partial class NativeDependency(string name, string package, params string[] files)
{
    private const int BindLazily = 0x1, ShareSymbols = 0x100;

    private static readonly ConcurrentDictionary<string, nint> Loaded = new();

    static NativeDependency() =>
        NativeLibrary.SetDllImportResolver(typeof(NativeDependency).Assembly, (import, _, _) => Loaded.GetValueOrDefault(import));

    /// <summary>Offers the library's symbols to those loaded later, for plug-ins that use it without linking to it.</summary>
    public bool GlobalSymbols { get; init; }

    private string Variable => $"FASTGFDM_{name.ToUpperInvariant()}_LIBRARY";

    /// <summary>The library's handle. It stays loaded for the life of the process.</summary>
    /// <exception cref="NativeLibraryException">The library is missing.</exception>
    public nint Load() => Loaded.GetOrAdd(name, static (_, self) => self.Open(), this);

    /// <summary>The address of a function or variable.</summary>
    public nint Export(string symbol) =>
        NativeLibrary.TryGetExport(Load(), symbol, out nint address)
            ? address
            : throw new NativeLibraryException($"the {name} library found has no symbol {symbol}; {Remedy()}");

    private nint Open()
    {
        string[] candidates = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } chosen ? [chosen] : files;
        Exception? firstFailure = null;
        foreach (string file in candidates)
        {
            try
            {
                nint handle = NativeLibrary.Load(file);
                if (GlobalSymbols && OperatingSystem.IsLinux())
                    _ = Reopen(file, BindLazily | ShareSymbols);
                return handle;
            }
            catch (Exception failure) when (failure is DllNotFoundException or BadImageFormatException)
            {
                firstFailure ??= failure;
            }
        }
        throw new NativeLibraryException($"{name} could not be loaded (tried {string.Join(", ", candidates)}); {Remedy()}", firstFailure);
    }

    private string Remedy() =>
        $"install the Debian package {package} (native-interop/install-debian.sh does), or set {Variable} to the library's path";

    [LibraryImport("libdl.so.2", EntryPoint = "dlopen", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint Reopen(string file, int flags);
}
