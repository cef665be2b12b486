// Model-predictive control: plan ahead, carry out the first stage, measure the state, and plan again.
using ControlLoop;
using Dikin.PathFollowing;
using Dikin.Problems;

const int Steps = 400;
var chain = new MassChain(masses: 4, horizon: 15);

Console.WriteLine("Start             Iterations   Median µs   Control cost");
foreach (string start in new[] { "cold", "last solution", "shifted plan" })
{
    var state = new double[chain.States];
    Problem problem = chain.Plan(state);
    var solver = new ReusableSolver(problem);
    double[] b = problem.B.ToArray();
    double[] x = new double[problem.Variables], s = new double[problem.Rows], z = new double[problem.Rows];
    Solution solution = solver.Solve();
    var random = new Random(1);
    var microseconds = new double[Steps];
    double iterations = 0, cost = 0;

    // Nothing in this loop allocates.
    for (int step = 0; step < Steps; step++)
    {
        chain.Advance(step, solution.X, random, state);
        chain.Shift(solution, x, s, z);
        chain.Drift(state, b);
        solver.UpdateB(b);
        solution = start switch
        {
            "cold" => solver.Solve(),
            "last solution" => solver.SolveWarm(),
            _ => solver.SolveFrom(x, s, z),
        };
        if (solution.Status != Status.Optimal)
        {
            Console.Error.WriteLine($"Step {step} ended with the status {solution.Status}.");
            return 1;
        }

        iterations += solution.Iterations;
        microseconds[step] = solution.Elapsed.TotalMicroseconds;
        cost += solution.Objective;
    }

    Array.Sort(microseconds);
    Console.WriteLine($"{start,-17} {iterations / Steps,10:F2} {microseconds[Steps / 2],11:F1} {cost,14:F3}");
}

return 0;
