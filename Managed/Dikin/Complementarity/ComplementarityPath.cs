using System.Numerics.Tensors;
using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Complementarity;

/// <summary>
/// Follows the infeasible central path by Mehrotra's predictor and corrector, inside a wide neighbourhood. Where the corrector
/// is a poor guide, as it can be far from monotonicity, a plainer and more central direction takes over.
/// </summary>
internal sealed class ComplementarityPath
{
    private readonly ComplementarityProblem problem;
    private readonly PairSystem system;
    private readonly int n, free;
    private readonly double[] z, dy, dz, residual, targets, yWeights, zWeights;
    private readonly bool[] larger, solvedFor;
    private readonly Queue<double> recent = new();

    /// <summary>The share of the starting residual that is left, and the starting μ.</summary>
    private double infeasibility, firstMu;

    public ComplementarityPath(ComplementarityProblem problem, DenseKernels kernels)
    {
        (this.problem, n, free) = (problem, problem.Size, problem.FreeVariables);
        Y = new double[n];
        z = new double[n];
        dy = new double[n];
        dz = new double[n];
        residual = new double[n];
        targets = new double[n];
        yWeights = Weights(problem.M);
        zWeights = Weights(problem.N);
        larger = new bool[n];
        solvedFor = new bool[n];
        system = new PairSystem(problem, [.. yWeights.Zip(zWeights, (ofY, ofZ) => ofY / ofZ)], kernels);
    }

    public double[] Y { get; }

    /// <summary>The number of steps that together must halve the distance that is left.</summary>
    public int Patience { get; set; } = 15;

    public double Mu => Vectors.Dot(Y, z) / Math.Max(1, n - free);

    public double LastStep { get; private set; }

    /// <summary>Starts with equal products, and with each y and its z weighing alike in the equations.</summary>
    public void Start(double size)
    {
        double root = size * Enumerable.Range(free, n - free)
            .Select(j => 1 / Math.Sqrt(yWeights[j] * zWeights[j])).DefaultIfEmpty().Max();
        for (int j = 0; j < n; j++)
        {
            double balance = Math.Sqrt(zWeights[j] / yWeights[j]);
            (Y[j], z[j]) = j < free ? (0, 0) : (root * balance, root / balance);
        }

        (infeasibility, firstMu, LastStep) = (1, Mu, 0);
        recent.Clear();
        Array.Clear(solvedFor);
    }

    /// <summary>False once no more progress is made.</summary>
    public bool Step(Func<bool> shouldStop)
    {
        const double Short = 0.1;
        if (HasStalled() || !system.Factor(Y, z, Compare(), shouldStop))
        {
            return false;
        }

        problem.Q.CopyTo(residual);
        problem.M.MultiplyAdd(-1, Y, residual);
        problem.N.MultiplyAdd(-1, z, residual);
        double mu = Mu;
        Aim(0, secondOrder: 0, feasibility: 1);
        double predicted = Math.Min(1, ToBoundary());
        double sigma = mu > 0 ? Math.Clamp(Math.Pow(ProductsAt(predicted).Mean / mu, 3), 1e-6, 0.9) : 0;
        double feasibility = 1, step = Aim(sigma * mu, predicted > Short ? 1 : predicted, feasibility);
        step = step >= Short ? step : Aim(0.5 * mu, 0, feasibility);
        step = step >= Short * Short ? step : Aim(mu, 0, feasibility = Short);
        if (!(step > 0))
        {
            return false;
        }

        Vectors.AddScaled(step, dy, Y);
        Vectors.AddScaled(step, dz, z);
        infeasibility = infeasibility * (1 - (step * feasibility));
        LastStep = step;
        return true;
    }

    /// <summary>The iterate with the lesser of each pair at 0.</summary>
    public (double[] Y, double[] Z) Round()
    {
        Compare();
        return ([.. Y.Select((y, j) => larger[j] ? y : 0)], [.. z.Select((entry, j) => larger[j] ? 0 : entry)]);
    }

    /// <summary>
    /// The rounded iterate, corrected to meet the equations and clipped at 0; null if that choice of pairs was tried.
    /// </summary>
    public (double[] Y, double[] Z)? SolveForLarger(Func<bool> shouldStop)
    {
        (double[] y, double[] other) = Round();
        if (larger.AsSpan().SequenceEqual(solvedFor) && larger.Contains(true))
        {
            return null;
        }

        larger.CopyTo(solvedFor, 0);
        if (!system.Factor(y, other, larger, shouldStop))
        {
            return null;
        }

        problem.Q.CopyTo(residual);
        problem.M.MultiplyAdd(-1, y, residual);
        problem.N.MultiplyAdd(-1, other, residual);
        Array.Clear(targets);
        system.Solve(1, residual, targets, dy, dz);
        Vectors.AddScaled(1, dy, y);
        Vectors.AddScaled(1, dz, other);
        TensorPrimitives.Max(y.AsSpan(free), 0, y.AsSpan(free));
        TensorPrimitives.Max(other, 0, other);
        return (y, other);
    }

    private static double[] Weights(SparseMatrix matrix) =>
        Array.ConvertAll(ComplementarityProblem.ColumnSizes(matrix), w => w > 0 ? w : 1);

    private bool[] Compare()
    {
        for (int j = 0; j < n; j++)
        {
            larger[j] = j < free || yWeights[j] * Y[j] >= zWeights[j] * z[j];
        }

        return larger;
    }

    /// <summary>Whether the last steps together have not halved the distance that is left, or rounding has taken over.</summary>
    private bool HasStalled()
    {
        const double Exhausted = 1e-40;
        double left = Math.Max(infeasibility, firstMu > 0 ? Mu / firstMu : 0);
        recent.Enqueue(left);
        return !(left > Exhausted) || (recent.Count > Patience && left > 0.5 * recent.Dequeue());
    }

    /// <summary>
    /// Finds the direction towards products of <paramref name="target"/>, and returns how far it may be followed.
    /// </summary>
    private double Aim(double target, double secondOrder, double feasibility)
    {
        const double Width = 1e-3, Lead = 1e-4, Backtrack = 0.8, Shortest = 1e-9;
        for (int j = free; j < n; j++)
        {
            targets[j] = target - (Y[j] * z[j]) - (secondOrder > 0 ? secondOrder * dy[j] * dz[j] : 0);
        }

        system.Solve(feasibility, residual, targets, dy, dz);
        if (target == 0 || !double.IsFinite(Vectors.MaxAbs(dy) + Vectors.MaxAbs(dz)))
        {
            return free == n && double.IsFinite(Vectors.MaxAbs(dy)) ? 1 : 0;
        }

        // No product may fall far below the mean, and the mean may not run far ahead of the residual.
        double mu = Mu;
        for (double step = Math.Min(1, 0.999 * ToBoundary()); step > Shortest; step *= step > 0.9 ? 0.98 : Backtrack)
        {
            (double mean, double least) = ProductsAt(step);
            if (least >= Width * mean && mean >= Lead * firstMu * infeasibility * (1 - (step * feasibility)) && mean <= 1.1 * mu)
            {
                return step;
            }
        }

        return 0;
    }

    private double ToBoundary()
    {
        double steepest = 0;
        for (int j = free; j < n; j++)
        {
            steepest = Math.Max(steepest, Math.Max(-dy[j] / Y[j], -dz[j] / z[j]));
        }

        return 1 / steepest;
    }

    private (double Mean, double Least) ProductsAt(double step)
    {
        double sum = 0, least = double.PositiveInfinity;
        for (int j = free; j < n; j++)
        {
            double product = (Y[j] + (step * dy[j])) * (z[j] + (step * dz[j]));
            (sum, least) = (sum + product, Math.Min(least, product));
        }

        return (sum / Math.Max(1, n - free), least);
    }
}
