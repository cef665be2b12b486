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
            $"100 {Terms.Tolerance} 1e2 2 -1e20 1e20 0.1 0.2 0.9 {Terms.Tolerance} NOPRINT NOPRINT NOPRINT %.16e ").Replace(
                ' ', '\n'));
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
