// Sweeps an efficient frontier as one batch: for each target return, the long-only portfolio with the least variance.
using Dikin.Batch;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

const int Assets = 12, Points = 1001;
const double LeastTarget = 0.03, MostTarget = 0.13;

// Invented assets with one market factor. The best return is 12 %, so the last targets are out of reach.
double[] returns = [.. Enumerable.Range(0, Assets).Select(j => 0.02 + (0.1 * j / (Assets - 1)))];
var covariance = new double[Assets, Assets];
var a = new double[2 + Assets, Assets];
for (int j = 0; j < Assets; j++)
{
    for (int k = 0; k < Assets; k++)
    {
        covariance[j, k] = (2 * returns[j] * returns[k]) + (j == k ? 0.002 * (1 + (j % 3) + j) : 0);
    }

    // Σx = 1, returnsᵀx ≥ target, and x ≥ 0.
    (a[0, j], a[1, j], a[2 + j, j]) = (1, -returns[j], -1);
}

var template = new Problem(
    q: new double[Assets], SparseMatrix.FromDense(a), b: [1, 0, .. new double[Assets]],
    [new ZeroCone(1), new NonnegativeCone(1 + Assets)], SparseMatrix.FromDense(covariance));

var solutions = new Solution[Points];
var solver = new BatchSolver(template, new Settings { Threads = 2 });
solver.Solve(
    Points,
    fill: item => item.B[1] = -Target(item.Index),
    collect: item => solutions[item.Index] = item.Solution.Copy());

Console.WriteLine($"{Points} portfolios, {solver.Lanes} at a time on each thread");
Console.WriteLine(" Return  Volatility  Assets held");
for (int k = 0; k < Points; k += 80)
{
    Solution solution = solutions[k];
    Console.WriteLine(solution.Status == Status.Optimal
        ? $"{Target(k),7:P1} {Math.Sqrt(2 * solution.Objective),11:P2} {solution.X.ToArray().Count(weight => weight > 1e-4),12}"
        : $"{Target(k),7:P1}  {solution.Status}");
}

// A target can be met exactly when the best asset meets it, and a higher one never costs less risk.
for (int k = 1; k < Points; k++)
{
    double excess = Target(k) - returns[^1];
    bool isRight = excess > 1e-6 ? solutions[k].Status == Status.PrimalInfeasible
        : excess > -1e-6 || (solutions[k].Status == Status.Optimal && solutions[k].Objective > solutions[k - 1].Objective - 1e-8);
    if (!isRight)
    {
        Console.Error.WriteLine(
            $"The answer for a return of {Target(k):P2} is wrong: {solutions[k].Status}, {solutions[k].Objective}.");
        return 1;
    }
}

return 0;

static double Target(long index) => LeastTarget + ((MostTarget - LeastTarget) * index / (Points - 1));
