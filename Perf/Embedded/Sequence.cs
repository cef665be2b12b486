using ControlLoop;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Perf.Embedded;

/// <summary>
/// Problems that follow each other, for warm starts. In "drift" they are a closed control loop, or their numbers follow
/// v ← 0.95v + 0.31 × a standard normal. In "jump" each is drawn afresh.
/// </summary>
internal static class Sequence
{
    public const int Length = 4 * Family.Size;

    public static string[] Names =>
    [
        "control-24 drift", "control-180 drift", "portfolio-110 drift", "dense-30 drift", "lp-60 drift",
        "control-24 jump", "control-180 jump", "portfolio-110 jump", "dense-30 jump", "lp-60 jump",
    ];

    /// <summary>
    /// A function that updates a solver to the problem at a step, and solves it warm. It has been through the sequence once, with
    /// every answer verified.
    /// </summary>
    public static Action<int> Prepare(string name)
    {
        Problem[] problems = Problems(name);
        var solver = new ReusableSolver(problems[0], new Settings { Tolerance = Contest.Tolerance });
        bool changesQ = !problems[0].Q.SequenceEqual(problems[1].Q), changesB = !problems[0].B.SequenceEqual(problems[1].B);
        bool changesA = !problems[0].A.Values.SequenceEqual(problems[1].A.Values);

        // In one piece, so that reading the next numbers costs as little as it does a caller who has just computed them.
        (int n, int m) = (problems[0].Variables, problems[0].Rows);
        double[] costs = [.. problems.SelectMany(problem => problem.Q.ToArray())];
        double[] sides = [.. problems.SelectMany(problem => problem.B.ToArray())];
        for (int k = 0; k < Length; k++)
        {
            if (new Verifier(problems[k]).Check(Solve(k)).Error > Contest.Tolerance)
            {
                throw new InvalidOperationException($"The answer at step {k} of {name} does not verify.");
            }
        }

        return step => Solve(step);

        Solution Solve(int step)
        {
            if (changesQ)
            {
                solver.UpdateQ(costs.AsSpan(step * n, n));
            }

            if (changesB)
            {
                solver.UpdateB(sides.AsSpan(step * m, m));
            }

            if (changesA)
            {
                solver.UpdateA(problems[step].A.Values);
            }

            Solution solution = solver.SolveWarm();
            return solution.Status == Status.Optimal
                ? solution
                : throw new InvalidOperationException($"Step {step} of {name} ended with the status {solution.Status}.");
        }
    }

    public static Problem[] Problems(string name) => name.Split(' ') switch
    {
        ["control-24", "drift"] => Control(new MassChain(masses: 2, horizon: 4)),
        ["control-180", "drift"] => Control(new MassChain(masses: 4, horizon: 15)),
        ["portfolio-110", "drift"] => Drift(new Family("portfolio-110").Instances[0], memory: 0.95, (q, v) => q == 0 ? 0 : v),
        ["lp-60", "drift"] =>
            Drift(new Family("lp-60").Instances[0], memory: 0.95, (q, v) => q * Math.Exp(0.3 * v), movesB: true),
        ["dense-30", var motion] => Drift(Dense(30, 60), memory: motion == "drift" ? 0.95 : 0, (_, v) => v, movesB: true),
        [var family, "jump"] when new Family(family).Instances is var instances =>
            [.. Enumerable.Range(0, Length).Select(k => instances[k % Family.Size])],
        _ => throw new ArgumentException($"'{name}' is not a sequence. The sequences are {string.Join(", ", Names)}."),
    };

    private static Problem[] Control(MassChain chain)
    {
        var state = new double[chain.States];
        Problem first = chain.Plan(state);
        var solver = new ReusableSolver(first);
        var random = new Random(1);
        double[] b = [.. first.B];
        return [.. Enumerable.Range(0, Length).Select(step =>
        {
            chain.Advance(step, solver.Solve().X, random, state);
            chain.Drift(state, b);
            solver.UpdateB(b);
            return new Problem(first.Q, first.A, b, first.Cones, first.P);
        })];
    }

    private static Problem[] Drift(Problem first, double memory, Func<double, double, double> cost, bool movesB = false)
    {
        var random = new Random(1);
        double[] v = random.Normals(first.Variables + first.Rows);
        return [.. Enumerable.Range(0, Length).Select(_ =>
        {
            v = v.Times(memory).Plus(Math.Sqrt(1 - (memory * memory)), random.Normals(v.Length));
            double[] b = [.. first.B.ToArray().Zip(v[first.Variables..], (side, u) => movesB ? side * Math.Exp(0.3 * u) : side)];
            return new Problem([.. first.Q.ToArray().Zip(v, cost)], first.A, b, first.Cones, first.P);
        })];
    }

    /// <summary>P = FᵀF/n + 0.1I and Ax ≤ 1, with standard normal F and A.</summary>
    private static Problem Dense(int n, int m)
    {
        var random = new Random(2);
        double[][] f = [.. Enumerable.Range(0, n).Select(_ => random.Normals(n))];
        return new Problem(
            new double[n], Full(m, (_, _) => random.Normal()), [.. Enumerable.Repeat(1.0, m)], [new NonnegativeCone(m)],
            Full(n, (i, j) => (f[i].Dot(f[j]) / n) + (i == j ? 0.1 : 0)));

        SparseMatrix Full(int rows, Func<int, int, double> entry) => SparseMatrix.FromTriplets(
            rows, n, from i in Enumerable.Range(0, rows) from j in Enumerable.Range(0, n) select (i, j, entry(i, j)));
    }
}
