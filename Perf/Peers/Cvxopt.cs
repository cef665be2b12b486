using System.Text.Json;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Perf.Peers;

/// <summary>CVXOPT's qp with sparse data, run and timed by cvxopt_qp.py.</summary>
internal sealed class Cvxopt(Problem problem, Terms terms) : IEntrant
{
    private readonly Scratch scratch = new();

    public Outcome Run(Meter meter)
    {
        static object Plain(SparseMatrix matrix) => new { matrix.Starts, matrix.Indices, matrix.Entries };
        bool[] isEquality = [.. problem.Cones.SelectMany(cone => Enumerable.Repeat(cone is ZeroCone, cone.Dimension))];
        File.WriteAllText(scratch["problem.json"], JsonSerializer.Serialize(new
        {
            P = Plain(problem.P),
            Q = problem.Cost,
            A = Plain(problem.A),
            B = problem.RightSide,
            IsEquality = isEquality,
            Terms.Tolerance,
            terms.CpuClock,
        }));

        // Debian's packages are for Debian's own interpreter, whichever comes first on the path.
        string python = Environment.GetEnvironmentVariable("DIKIN_PYTHON") ?? "/usr/bin/python3";
        string script = Path.Combine(AppContext.BaseDirectory, "Peers", "cvxopt_qp.py");
        if (scratch.Run(terms, "python3-cvxopt", python, script, "problem.json") is not { } run)
        {
            return Outcome.Failure(Status.TimeLimit);
        }

        if (!run.Text.StartsWith('{'))
        {
            return run.Says("^missing")
                ? throw new DllNotFoundException($"{python} has no cvxopt. Run 'apt install python3-cvxopt'.")
                : Outcome.Failure(Status.NumericalTrouble);
        }

        Answer answer = JsonSerializer.Deserialize<Answer>(run.Text)!;
        return Outcome.Of(
            Status.Optimal, new Verifier(problem).CheckOptimum(answer.X, answer.S, answer.Z), answer.Iterations) with
        {
            Seconds = answer.Seconds,
            PeakBytes = meter.WantsMemory ? answer.PeakBytes : null,
        };
    }

    public void Dispose() => scratch.Dispose();

    internal sealed record Answer(double[] X, double[] S, double[] Z, int Iterations, double Seconds, long PeakBytes);
}
