using Dikin.Problems;

namespace Dikin.Perf.Peers;

/// <summary>The SDPA program, timed by its own report less its reading of the file.</summary>
internal sealed class Sdpa(Problem problem, Terms terms) : IEntrant
{
    private readonly Scratch scratch = Scratch.WithSdpaFile(problem);

    public Outcome Run(Meter meter)
    {
        // Its defaults, but for the tolerances, the bounds of ±1e5 on the objective, and the printing of the answer.
        File.WriteAllText(scratch["parameters"], FormattableString.Invariant(
            $"100\n{Terms.Tolerance}\n1e2\n2\n-1e20\n1e20\n0.1\n0.2\n0.9\n{Terms.Tolerance}\nNOPRINT\nNOPRINT\nNOPRINT\n%.16e\n"));
        string[] arguments = ["-ds", Scratch.SdpaFile, "-o", "answer", "-p", "parameters", "-numThreads", $"{terms.Threads}"];
        if (scratch.Run(terms, "sdpa", "sdpa", arguments) is not { } run)
        {
            return Outcome.Failure(Status.TimeLimit);
        }

        run = run with { Text = File.ReadAllText(scratch["answer"]) };
        Status claim = run.Says(@"phase.value\s*= (pINF_dFEAS|dUNBD)") ? Status.PrimalInfeasible
            : run.Says(@"phase.value\s*= (pFEAS_dINF|pUNBD)") ? Status.DualInfeasible
            : Status.Optimal;
        return new Outcome(claim, run.Number(@"objValPrimal = (\S+)"), (int)run.Number(@" Iteration = (\d+)"))
        {
            Seconds = run.ClockShare * (run.Number(@"total time = (\S+)") - run.Number(@"file +read time = (\S+)")),
            PeakBytes = meter.WantsMemory ? run.PeakBytes : null,
        };
    }

    public void Dispose() => scratch.Dispose();
}
