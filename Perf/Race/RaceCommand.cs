using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using Dikin.Formats;
using Dikin.Perf.Peers;

namespace Dikin.Perf.Race;

/// <summary>One solver's judged answer; the fault is null if it counts.</summary>
internal sealed record Entry(string Solver, Outcome Outcome, string? Fault);

/// <summary>One file's race.</summary>
internal sealed record Heat(string File, string Class, Terms Terms, Entry Ours, Entry[] Peers, bool ReusesPeers);

/// <summary>Races Dikin against its peers over problem files; docs/benchmarks.md gives the rules.</summary>
internal sealed class RaceCommand(Terms terms, bool wantsMemory, bool isAlone, Dictionary<string, Heat> earlier) : IDisposable
{
    private const string Results = "results.jsonl";

    private readonly Worker ours = new(terms.Threads), peers = new(terms.Threads);

    public static Argument<FileSystemInfo[]> Paths { get; } =
        new Argument<FileSystemInfo[]>("paths") { Description = "Problem files or folders", Arity = ArgumentArity.OneOrMore }
            .AcceptExistingOnly();

    public static Option<string> Only { get; } =
        new("--only") { Description = "A regular expression that file names must match" };

    public static Command Create()
    {
        Option<double> limit = new("--limit") { Description = "Seconds for one solve", DefaultValueFactory = _ => 10 };
        Option<int> threads = new("--threads") { Description = "Threads for every solver", DefaultValueFactory = _ => 1 };
        Option<bool> cpu = new("--cpu") { Description = "Count CPU time, for one thread on a busy machine" };
        Option<bool> memory = new("--memory") { Description = "Measure peak memory too" };
        Option<bool> alone = new("--alone") { Description = "Leave the peers out" };
        Option<DirectoryInfo> reuse =
            new("--reuse") { Description = "Take the peers' results from the output folder of an earlier race" };
        Option<string> output = new("--output") { Description = "Where to write", DefaultValueFactory = _ => "artifacts/race" };
        var command =
            new Command(
                "race", "Races Dikin against its peers") { Paths, Only, limit, threads, cpu, memory, alone, reuse, output };
        command.SetAction(parsed =>
        {
            var terms = new Terms(parsed.GetValue(threads), parsed.GetValue(limit), parsed.GetValue(cpu));
            if (terms is not { Threads: >= 1, Limit: > 0 } || (terms.CpuClock && terms.Threads > 1))
            {
                throw new ArgumentException("--threads and --limit must be positive, and --cpu is for one thread.");
            }

            string folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(parsed.GetValue(output)!));
            if (parsed.GetValue(reuse) is { } source && Path.TrimEndingDirectorySeparator(source.FullName) == folder)
            {
                throw new ArgumentException("The race would overwrite the results that it reuses; give another --output.");
            }

            using var race =
                new RaceCommand(terms, parsed.GetValue(memory), parsed.GetValue(alone), Load(parsed.GetValue(reuse), terms));
            return race.Run(Files(parsed), Directory.CreateDirectory(folder).FullName);
        });
        return command;
    }

    /// <summary>The problem files that <see cref="Paths"/> and <see cref="Only"/> pick, with their short names.</summary>
    public static IEnumerable<(string Path, string Name, ProblemFile File)> Files(ParseResult parsed)
    {
        foreach (FileInfo path in parsed.GetRequiredValue(Paths)
            .SelectMany(path =>
                path is DirectoryInfo folder ? [.. folder.GetFiles().OrderBy(file => file.Name)] : new[] { (FileInfo)path })
            .Where(path => Regex.IsMatch(path.Name, parsed.GetValue(Only) ?? "")))
        {
            ProblemFile file;
            try
            {
                file = ProblemFile.Read(path.FullName, new ReadOptions { Relax = true });
            }
            catch (InputFileException fault)
            {
                Console.Error.WriteLine($"Skipped: {fault.Message}");
                continue;
            }

            yield return (path.FullName, $"{path.Directory!.Name}/{Regex.Replace(path.Name, @"\.[^.]+(\.gz)?$", "")}", file);
        }
    }

    public void Dispose()
    {
        ours.Dispose();
        peers.Dispose();
    }

    private static Dictionary<string, Heat> Load(DirectoryInfo? folder, Terms terms)
    {
        Heat[] heats = folder is null ? []
            : [.. File.ReadLines(Path.Combine(folder.FullName, Results)).Select(
                line => JsonSerializer.Deserialize<Heat>(line, Worker.Json)!)];
        return heats.FirstOrDefault(heat => heat.Terms != terms) is { } other
            ? throw new ArgumentException($"The race in {folder} had other terms: {other.Terms}.")
            : heats.Where(heat => heat.Peers.Length > 0).DistinctBy(heat => heat.File).ToDictionary(heat => heat.File);
    }

    private int Run(IEnumerable<(string Path, string Name, ProblemFile File)> files, string output)
    {
        List<Heat> heats = [];
        using var results = new StreamWriter(Path.Combine(output, Results)) { AutoFlush = true };
        foreach ((string path, string name, ProblemFile file) in files)
        {
            heats.Add(RunHeat(path, name, file));
            results.WriteLine(JsonSerializer.Serialize(heats[^1], Worker.Json));
            Console.Error.WriteLine(RaceReport.Row(heats[^1]));
        }

        Console.Write(RaceReport.Write(heats, output));
        return heats.Count > 0 ? 0 : throw new ArgumentException("No problem file was found.");
    }

    private Heat RunHeat(string path, string name, ProblemFile file)
    {
        var judge = new Judge(path, file);
        Entry Enter(Worker worker, string solver, double limit)
        {
            Outcome outcome = worker.Run(new Job(solver, path, terms with { Limit = limit }, wantsMemory));
            return new Entry(solver, outcome, judge.Fault(outcome, limit, solver == Entrants.Dikin));
        }

        (string kind, string[] names) = Entrants.For(file.Problem);
        Entry own = Enter(ours, Entrants.Dikin, terms.Limit);
        if (earlier.TryGetValue(name, out Heat? heat))
        {
            return heat with { Ours = own, ReusesPeers = true };
        }

        // Only the fastest peer matters, so each has the time of the best before it.
        List<Entry> entries = [];
        foreach (string solver in isAlone ? [] : names)
        {
            entries.Add(Enter(peers, solver,
                entries.Where(entry => entry.Fault is null).Min(entry => (double?)entry.Outcome.Seconds) ?? terms.Limit));
        }

        return new Heat(name, kind, terms, own, [.. entries], ReusesPeers: false);
    }
}
