using System.Globalization;
using FastGfdm.Mpi;
using Microsoft.Win32.SafeHandles;

namespace FastGfdm.Cli.Distributed;

/// <summary>The tool under <c>mpirun</c> or <c>srun</c>. The launcher's variables tell, so that any other run loads no MPI.</summary>
internal static class Job
{
    public static bool WasLaunched => Rank is not null;

    public static bool HasManyRanks => WasLaunched && Number("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS") != 1;

    private static int? Rank => Number("OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK");

    public static ExitCode Run(string[] args, CancellationToken cancellation)
    {
        using TextWriter output = Open(descriptor: 1), error = Open(descriptor: 2);
        var terminal = new Terminal(output, error);
        return HasManyRanks ? RunTogether(args, terminal, cancellation) : CommandLine.Run(args, terminal, cancellation);
    }

    /// <summary>Every rank runs the command and meets the same failures, so the first speaks for all.</summary>
    private static ExitCode RunTogether(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        Terminal speaker = Rank == 0 ? terminal : new Terminal(TextWriter.Null, TextWriter.Null);
        try
        {
            using Ranks ranks = Ranks.World();

            // The launcher ends the job as soon as one rank fails, so none may leave before the message is out.
            return ranks.Together(() => CommandLine.Run(args, speaker, cancellation));
        }
        catch (NativeLibraryException missing)
        {
            // Without MPI, a rank cannot know whether another has spoken.
            terminal.Error.WriteLine($"fastgfdm: {missing.Message}");
            return ExitCode.BadInput;
        }
    }

    /// <summary>mpirun gives each rank a pseudo-terminal, to which <see cref="Console"/> would send control codes.</summary>
    private static StreamWriter Open(int descriptor) =>
        new(new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0)) { AutoFlush = true };

    private static int? Number(params string[] variables)
    {
        string? text = variables.Select(Environment.GetEnvironmentVariable).FirstOrDefault(value => value is not null);
        return int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null;
    }
}
