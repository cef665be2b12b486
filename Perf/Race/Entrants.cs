using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Perf.Peers;
using Dikin.Problems;

namespace Dikin.Perf.Race;

/// <summary>Who races on what.</summary>
internal static class Entrants
{
    public const string Dikin = "Dikin";

    /// <summary>
    /// The class of a problem, and its peers with the likeliest winner first; no peers if none takes its cones.
    /// </summary>
    public static (string Class, string[] Peers) For(Problem problem)
    {
        bool linearCost = problem.P.Values.IsEmpty;
        return problem.Cones.All(cone => cone is ZeroCone or NonnegativeCone)
                ? linearCost ? ("lp", ["HiGHS"]) : ("qp", ["Clp", "CVXOPT"])
            : linearCost && problem.Cones.All(Ecos.Takes) ? ("conic", ["ECOS"])
            : linearCost && problem.Constant == 0 && problem.Cones.All(cone => cone is NonnegativeCone or SemidefiniteCone)
                ? ("sdp", ["DSDP", "SDPA", "CSDP"])
            : ("other", []);
    }

    public static IEntrant Create(string name, Problem problem, Terms terms) => name switch
    {
        Dikin => new Ours(problem, terms),
        "HiGHS" => new Highs(problem, terms),
        "Clp" => new Clp(problem),
        "CVXOPT" => new Cvxopt(problem, terms),
        "ECOS" => new Ecos([problem], Terms.Tolerance),
        "CSDP" => new Csdp(problem),
        "SDPA" => new Sdpa(problem, terms),
        "DSDP" => new Dsdp(problem, terms),
        _ => throw new ArgumentException($"No solver is called {name}."),
    };

    private sealed class Ours(Problem problem, Terms terms) : IEntrant
    {
        public Outcome Run(Meter meter)
        {
            Solution solution =
                meter.Measure(() => Solver.Solve(problem, new() { Threads = terms.Threads, Tolerance = Terms.Tolerance }));
            return meter.Stamp(Outcome.Of(solution.Status, new Verifier(problem).Check(solution), solution.Iterations));
        }

        public void Dispose()
        {
        }
    }
}
