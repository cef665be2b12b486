using Dikin.Problems;

namespace Dikin.Perf.Peers;

/// <summary>
/// The DSDP program, timed by its own report, which leaves out its reading of the file. It maximizes the negative objective.
/// </summary>
internal sealed class Dsdp(Problem problem, Terms terms) : IEntrant
{
    private readonly Scratch scratch = Scratch.WithSdpaFile(problem);

    public Outcome Run(Meter meter)
    {
        if (scratch.Run(terms, "dsdp", "dsdp5", Scratch.SdpaFile, "-gaptol",
            FormattableString.Invariant($"{Terms.Tolerance}")) is not { } run)
        {
            return Outcome.Failure(Status.TimeLimit);
        }

        Status claim = run.Says("Dual Infeasible") ? Status.PrimalInfeasible
            : run.Says("Primal Infeasible") ? Status.DualInfeasible
            : Status.Optimal;
        return new Outcome(claim, -run.Number(@"DSDP Solution:\s+(\S+)"), (int)run.Number(@"^(\d+) +-?\d\.\d+e"))
        {
            Seconds = run.ClockShare * run.Number(@"Preparation and Solve Time:\s+(\S+)"),
            PeakBytes = meter.WantsMemory ? run.PeakBytes : null,
        };
    }

    public void Dispose() => scratch.Dispose();
}
