using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Complementarity;

/// <summary>One solve: the paths that it follows, its best point, and the search for a certificate.</summary>
internal sealed class ComplementarityRun
{
    private readonly ComplementarityProblem problem;
    private readonly Settings settings;
    private readonly Budget budget;
    private readonly DenseKernels kernels;
    private readonly double[] bestY, bestZ;
    private double[] certificate = [];

    /// <summary>The best point's error in the given rows, and the larger of that and its error in the balanced ones.</summary>
    private double residual, merit;

    private int iterations;

    private ComplementarityRun(ComplementarityProblem problem, Settings settings, Budget budget)
    {
        (this.problem, this.settings, this.budget) = (problem, settings, budget);
        kernels = DenseKernels.Create(settings.Backend, settings.Threads, settings.BackendPath);
        bestY = new double[problem.Size];
        bestZ = new double[problem.Size];
        merit = residual = Vectors.MaxAbs(problem.Q);
    }

    public static ComplementaritySolution Solve(ComplementarityProblem problem, Settings settings, CancellationToken cancellation)
    {
        var budget = new Budget();
        budget.Start(settings.TimeLimit, cancellation);
        var solver = new ComplementarityRun(problem.Scale(out double[] rowFactors, out double unit), settings, budget);
        Status status = solver.Run();
        return new ComplementaritySolution(
            Array.ConvertAll(solver.bestY, y => y * unit),
            Array.ConvertAll(solver.bestZ, z => z * unit),
            [.. solver.certificate.Select((u, i) => u * rowFactors[i] / unit)])
        {
            Status = status,
            Residual = solver.residual,
            Iterations = solver.iterations,
            Elapsed = budget.Elapsed,
        };
    }

    private static double LargestTerm(SparseMatrix matrix, double[] x) =>
        x.Zip(ComplementarityProblem.ColumnSizes(matrix), (entry, size) => Math.Abs(entry) * size).Max();

    private static double Error(ComplementarityProblem problem, double[] y, double[] z)
    {
        double[] error = [.. problem.Q];
        problem.M.MultiplyAdd(-1, y, error);
        problem.N.MultiplyAdd(-1, z, error);

        // Rounding could hide this much of the error in a huge point.
        return Vectors.MaxAbs(error) + (1e-17 * Math.Max(LargestTerm(problem.M, y), LargestTerm(problem.N, z)));
    }

    private Status Run()
    {
        const double FirstSize = 10, LastSize = 1e10, Growth = 1e3, Near = 1e-5, AlikeUnits = 1e2;
        const int LongPatience = 60;
        if (residual == 0)
        {
            return Status.Optimal;
        }

        // Products in the user's units suit a monotone problem, and balanced ones a monotone problem in disguise.
        BalancedPairs fitted = BalancedPairs.Of(problem), given = fitted.WithGivenProducts(problem);
        BalancedPairs[] forms = fitted.Spread > AlikeUnits ? [fitted, given] : [given, fitted];
        var paths = new ComplementarityPath?[forms.Length];

        // The method stalls if there is no solution, and also if the start is much smaller than every solution.
        for (double size = FirstSize; size <= LastSize; size *= Growth)
        {
            for (int k = 0; k < forms.Length; k++)
            {
                BalancedPairs form = forms[k];
                ComplementarityPath path = paths[k] ??= new ComplementarityPath(form.Problem, kernels);
                path.Start(size);
                Status? status = Follow(path, () => OfferAnswer(form, path) ? Status.Optimal : null);
                if ((status ?? (size == FirstSize && k == 0 ? SeekCertificate(fitted) : null)) is Status ended)
                {
                    return ended;
                }

                // There seems to be a solution, and far from monotonicity the steps to it are short.
                path.Patience = LongPatience;
            }
        }

        return merit <= Near ? Status.NearOptimal : Status.NumericalTrouble;
    }

    /// <summary>Steps until there is a verdict or a limit is reached; null if the steps stall.</summary>
    private Status? Follow(ComplementarityPath path, Func<Status?> verdict)
    {
        for (; ; iterations++)
        {
            Status? status = verdict() ?? (iterations >= settings.MaxIterations ? Status.IterationLimit : budget.Exhausted);
            settings.Progress?.Invoke(new IterationInfo
            {
                Iteration = iterations,
                Objective = double.NaN,
                DualObjective = double.NaN,
                PrimalResidual = residual,
                DualResidual = double.NaN,
                Gap = double.NaN,
                Mu = path.Mu,
                Step = path.LastStep,
                Elapsed = budget.Elapsed,
            });
            if (status is not null || !path.Step(budget.ShouldStop))
            {
                return status ?? budget.Exhausted;
            }
        }
    }

    /// <summary>Sets the lesser of each pair to 0 and, once that is nearly right, also solves for the others exactly.</summary>
    private bool OfferAnswer(BalancedPairs form, ComplementarityPath path)
    {
        const double Promising = 1e-3;
        if (Keep(form, path.Round()) <= Promising && path.SolveForLarger(budget.ShouldStop) is { } exact)
        {
            Keep(form, exact);
        }

        return merit <= settings.Tolerance;
    }

    private double Keep(BalancedPairs form, (double[] Y, double[] Z) point)
    {
        double balanced = Error(form.Problem, point.Y, point.Z);
        Vectors.Multiply(form.OfY, point.Y, point.Y);
        Vectors.Multiply(form.OfZ, point.Z, point.Z);
        double plain = Error(problem, point.Y, point.Z);
        if (Math.Max(balanced, plain) < merit)
        {
            (merit, residual) = (Math.Max(balanced, plain), plain);
            point.Y.CopyTo(bestY, 0);
            point.Z.CopyTo(bestZ, 0);
        }

        return balanced;
    }

    /// <summary>
    /// The least residual u = q - Av over v ≥ 0, for A = [M N], has Aᵀu ≤ 0 and qᵀu = ‖u‖², so it is a certificate unless it is
    /// 0. Its optimality conditions, u + Av = q and w = -Aᵀu complementary to v, are a monotone problem that always has a
    /// solution.
    /// </summary>
    private Status? SeekCertificate(BalancedPairs form)
    {
        ComplementarityProblem problem = form.Problem;
        int n = problem.Size, free = problem.FreeVariables, size = (3 * n) - free, column = n;
        var entries = new TripletList();
        for (int i = 0; i < n; i++)
        {
            entries.Add(i, i, 1);
        }

        foreach ((SparseMatrix matrix, int first) in (ReadOnlySpan<(SparseMatrix, int)>)[(problem.M, 0), (problem.N, free)])
        {
            double[] sizes = ComplementarityProblem.ColumnSizes(matrix);
            for (int j = first; j < n; j++, column++)
            {
                for (int p = matrix.Starts[j]; p < matrix.Starts[j + 1] && sizes[j] > 0; p++)
                {
                    entries.Add(matrix.Indices[p], column, matrix.Entries[p] / sizes[j]);
                    entries.Add(column, matrix.Indices[p], -matrix.Entries[p] / sizes[j]);
                }
            }
        }

        var b = new double[size];
        Vectors.Scale(-1, problem.Q, b);
        var leastSquares = ComplementarityProblem.Standard(entries.ToMatrix(size, size), b, n + free);
        var path = new ComplementarityPath(leastSquares, kernels);
        path.Start(1);
        Status? status = Follow(path, () => TryCertify(form, leastSquares, path.Y));
        return status == Status.Optimal ? null : status;
    }

    /// <summary>Infeasible for a certificate, optimal if the residual has vanished, and null if it is too early to say.</summary>
    private Status? TryCertify(BalancedPairs form, ComplementarityProblem leastSquares, double[] point)
    {
        int n = problem.Size;
        double[] u = [.. point.AsSpan(0, n), .. new double[point.Length - n]], slacks = new double[u.Length];
        leastSquares.M.MultiplyAdd(1, u, slacks);
        double gain = Vectors.Dot(form.Problem.Q, u.AsSpan(0, n)), violation = 1e-16 * Vectors.MaxAbs(u);
        for (int j = n; j < u.Length; j++)
        {
            violation = Math.Max(violation, j < leastSquares.FreeVariables ? Math.Abs(slacks[j]) : -slacks[j]);
        }

        if (gain > 0 && violation <= settings.Tolerance * gain)
        {
            certificate = [.. form.Rows.Select((row, i) => u[i] * row / gain)];
            return Status.PrimalInfeasible;
        }

        return Vectors.MaxAbs(u) is double size && size > 0 && size <= settings.Tolerance ? Status.Optimal : null;
    }
}
