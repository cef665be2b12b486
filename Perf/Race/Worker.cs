using System.Diagnostics;
using System.Runtime;
using System.Text.Json;
using System.Text.Json.Serialization;
using Dikin.Formats;
using Dikin.Perf.Peers;
using Dikin.Problems;

namespace Dikin.Perf.Race;

/// <summary>One solver on one file.</summary>
internal sealed record Job(string Solver, string File, Terms Terms, bool WantsMemory);

/// <summary>A child process that runs jobs, so that a solver can be stopped, or crash, without ending the race.</summary>
internal sealed class Worker(int threads) : IDisposable
{
    public const string Command = "race-worker";

    /// <summary>Marks a reply among whatever the solvers print.</summary>
    private const string Reply = "@outcome ", Missing = "@missing ";

    /// <summary>A solve is repeated for this many seconds, and the fastest counts.</summary>
    private const double RepeatFor = 0.25;

    private Process? process;

    public static JsonSerializerOptions Json { get; } = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter() },
    };

    /// <summary>
    /// This program again, with OpenBLAS on its own CPU detection and every method compiled once, fully optimized.
    /// </summary>
    public static ProcessStartInfo Child(int threads, params IEnumerable<string> arguments)
    {
        bool hosted = Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet";
        var start =
            new ProcessStartInfo(Environment.ProcessPath!, hosted ? [typeof(Worker).Assembly.Location, .. arguments] : arguments);
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        start.Environment["OPENBLAS_NUM_THREADS"] = start.Environment["OMP_NUM_THREADS"] = $"{threads}";

        // CHOLMOD asks OpenMP for four threads by number, which only a limit overrides.
        start.Environment["OMP_THREAD_LIMIT"] = $"{threads}";
        start.Environment["DOTNET_TieredCompilation"] = start.Environment["DOTNET_ReadyToRun"] = "0";
        start.Environment["DOTNET_gcConcurrent"] = "0";
        return start;
    }

    /// <summary>The child's side: a job on each line of the input.</summary>
    public static int Serve()
    {
        while (Console.ReadLine() is { } line)
        {
            try
            {
                Send(Perform(JsonSerializer.Deserialize<Job>(line, Json)!));
            }
            catch (DllNotFoundException fault)
            {
                Console.WriteLine($"\n{Missing}{fault.Message}");
            }
        }

        return 0;
    }

    /// <exception cref="DllNotFoundException">The solver is not installed.</exception>
    public Outcome Run(Job job)
    {
        if (process is null)
        {
            ProcessStartInfo start = Child(threads, Command);
            start.RedirectStandardInput = start.RedirectStandardOutput = true;
            process = Process.Start(start)!;
        }

        process.StandardInput.WriteLine(JsonSerializer.Serialize(job, Json));
        string? line;
        while ((line = process.StandardOutput.ReadLine()) is not null && !line.StartsWith(Reply, StringComparison.Ordinal))
        {
            if (line.StartsWith(Missing, StringComparison.Ordinal))
            {
                throw new DllNotFoundException(line[Missing.Length..]);
            }
        }

        Outcome outcome = line is null
            ? Outcome.Failure(Status.NumericalTrouble)
            : JsonSerializer.Deserialize<Outcome>(line[Reply.Length..], Json)!;
        if (line is null || outcome.Claim == Status.TimeLimit)
        {
            Dispose();
        }

        return outcome;
    }

    public void Dispose()
    {
        process?.Kill(entireProcessTree: true);
        process?.Dispose();
        process = null;
    }

    private static void Send(Outcome outcome) => Console.WriteLine($"\n{Reply}{JsonSerializer.Serialize(outcome, Json)}");

    private static Outcome Perform(Job job)
    {
        Problem problem = ProblemFile.Read(job.File, new ReadOptions { Relax = true }).Problem;
        using IEntrant entrant = Entrants.Create(job.Solver, problem, job.Terms);
        var meter = new Meter(job.Terms.CpuClock);
        int isOver = 0;
        using var watchdog = new Timer(_ => Watch(), null, 20, 20);
        Outcome? best = null;
        for (var spent = Stopwatch.StartNew(); ;)
        {
            TimeSpan compiledBefore = JitInfo.GetCompilationTime(currentThread: true);
            Outcome outcome = entrant.Run(meter);
            best = best is null || outcome.Seconds < best.Seconds ? outcome : best;
            bool wasCold =
                (JitInfo.GetCompilationTime(currentThread: true) - compiledBefore).TotalSeconds > 0.03 * outcome.Seconds;
            if (wasCold)
            {
                spent.Restart();
            }

            if (outcome.Claim == Status.TimeLimit || spent.Elapsed.TotalSeconds > RepeatFor)
            {
                break;
            }
        }

        meter.WantsMemory = job.WantsMemory && best.Claim != Status.TimeLimit;
        return meter.WantsMemory ? best with { PeakBytes = entrant.Run(meter).PeakBytes } : best;

        // Native code cannot be interrupted, so the parent ends this process on hearing of the limit.
        void Watch()
        {
            const double ColdAllowance = 0.2;
            if (meter.Running > job.Terms.Limit + ColdAllowance && Interlocked.Exchange(ref isOver, 1) == 0)
            {
                (entrant as Csdp)?.Dispose();
                Send(Outcome.Failure(Status.TimeLimit));
            }
        }
    }
}
