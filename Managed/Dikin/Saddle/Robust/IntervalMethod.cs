using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Saddle;

/// <summary>
/// Long steps along the central path of an <see cref="IntervalGame"/>, with Mehrotra's predictor and corrector. The multipliers
/// are variables, and the cone holds a copy S of Q, so neither set needs an interior.
/// </summary>
internal sealed class IntervalMethod
{
    private const double StartingEigenvalue = 0.01, StepAccuracy = 1e-6;
    private const int Patience = 30;

    private readonly IntervalGame game;
    private readonly SaddleRun run;
    private readonly DenseKernels kernels;
    private readonly int n;
    private readonly BoxVariables cost, entries;
    private readonly SlackPairs rows;
    private readonly MatrixPair pair;
    private readonly IntervalNewtonSystem newton;
    private readonly IntervalBounds bounds;
    private readonly DenseMatrix basis, scaledBasis, reducedRows, weighted, curvature, g, target, dq, work;
    private readonly double[] x, w, dx, dw, dc, u, force, rowError, rowWork;

    public IntervalMethod(IntervalGame game, double[] start, SaddleRun run)
    {
        (this.game, this.run, kernels, n, basis) = (game, run, run.Kernels, game.Size, game.Plane.Basis);
        (int m, int k) = (game.B.Length, basis.Columns);
        x = [.. start];
        w = new double[n];
        dx = new double[n];
        dw = new double[n];
        dc = new double[n];
        force = new double[n];
        (u, rowError, rowWork) = (new double[k], new double[m], new double[m]);
        scaledBasis = new(n, k);
        reducedRows = new(m, k);
        weighted = new(Math.Max(m, n), k);
        curvature = new(k, k);
        (g, target, dq, work) = (new(n, n), new(n, n), new(n, n), new(n, k));
        basis.ScaleRows(game.Scale, scaledBasis);
        kernels.Gemm(1, game.A, Op.None, basis, Op.None, 0, reducedRows);

        // The n² intervals weigh as much together as the cone, which they would otherwise press Q against.
        double mu = game.Magnitude(x);
        cost = new BoxVariables(game.LowerCost, game.UpperCost, 1, mu);
        entries = new BoxVariables(game.Lower.Data, game.Upper.Data, 1.0 / n, mu);
        rows = new SlackPairs(StartingSlacks(), mu);
        pair = new MatrixPair(StartingMatrix(game, kernels), mu, kernels);
        newton = new IntervalNewtonSystem(scaledBasis, pair, kernels);
        bounds = new IntervalBounds(game, start, run);
        Best = new IntervalPlay([.. x], [.. cost.Values], game.Midpoint());
    }

    public IntervalPlay Best { get; private set; }

    private double Degree => cost.Degree + entries.Degree + rows.Slacks.Length + n;

    /// <summary>The midpoint of the intervals, shifted until it is safely definite.</summary>
    public static DenseMatrix StartingMatrix(IntervalGame game, DenseKernels kernels)
    {
        var eigenvalues = new double[game.Size];
        kernels.SymmetricEigen(game.Midpoint(), eigenvalues, wantVectors: false);
        DenseMatrix s = game.Midpoint();
        s.AddToDiagonal(eigenvalues[0] >= StartingEigenvalue ? 0 : 0.1 + (1.5 * Math.Abs(eigenvalues[0])));
        return s;
    }

    public Status Run()
    {
        double alpha = 0, leastMu = double.PositiveInfinity, leastError = double.PositiveInfinity;
        for (int idle = 0; idle < Patience && Linearize(); idle++)
        {
            double mu = Complementarity(0) / Degree;
            Estimate estimate = bounds.Assess(x, cost, entries.Values, rows, pair, curvature);
            if (run.Record(estimate, mu, alpha, () => Best = bounds.Play()) is Status status)
            {
                return status;
            }

            if (estimate.Error < 0.9 * leastError
                || (mu < 0.5 * leastMu && mu * Degree > 1e-6 * run.Settings.Tolerance * bounds.Unit))
            {
                idle = 0;
                leastError = Math.Min(leastError, estimate.Error);
                leastMu = Math.Min(leastMu, mu);
            }

            if (!newton.Factor(entries.Compliance, curvature, w, () => run.Interrupted is not null))
            {
                break;
            }

            alpha = Advance(mu);
            if (!(alpha > 0))
            {
                break;
            }
        }

        return run.Interrupted ?? Status.NumericalTrouble;
    }

    private double Advance(double mu)
    {
        const double Short = 0.1;
        double accuracy = StepAccuracy * mu, affine = Math.Min(1, Direction(0, 0, 100 * accuracy));
        double sigma = Math.Clamp(Math.Pow(Complementarity(affine) / (mu * Degree), 2), 1e-3, 1);
        double reach = Direction(sigma * mu, affine < Short ? affine : 1, accuracy);
        if (reach < Short)
        {
            reach = Direction(Math.Max(sigma, 0.7) * mu, 0, accuracy);
        }

        double alpha = Math.Min(1, (0.9 + (0.08 * Math.Min(1, reach))) * reach);
        Vectors.AddScaled(alpha, dx, x);
        cost.Move(alpha);
        entries.Move(alpha);
        rows.Move(alpha);
        pair.Move(alpha);
        return alpha;
    }

    private bool Linearize()
    {
        Vectors.Multiply(game.Scale, x, w);
        cost.Linearize();
        entries.Linearize();
        Vectors.AddScaled(-1, rows.Slacks, game.B, rowError);
        game.A.MultiplyAdd(-1, Op.None, x, rowError);

        // H is the curvature that x meets: that of S, of the bounds on c, and of its own constraints.
        kernels.Gemm(1, pair.S, Op.None, scaledBasis, Op.None, 0, work);
        kernels.GemmLower(1, scaledBasis, Op.Transpose, work, Op.None, 0, curvature);
        AddCurvature(basis, cost.Compliance);
        AddCurvature(reducedRows, [.. Enumerable.Range(0, rowError.Length).Select(rows.Stiffness)]);
        Svec.MirrorLower(curvature);
        return double.IsFinite(Vectors.MaxAbs(curvature.Data)) && pair.Linearize();
    }

    private void AddCurvature(DenseMatrix matrix, double[] weights)
    {
        MatrixView scaled = new(weighted.Data, matrix.Rows, matrix.Columns);
        for (int j = 0; j < matrix.Columns; j++)
        {
            Vectors.Multiply(matrix.Column(j), weights, scaled.Column(j));
        }

        kernels.GemmLower(1, matrix, Op.Transpose, scaled, Op.None, 1, curvature);
    }

    /// <summary>
    /// The Newton direction to the path's point at μ, with a share of the last one's second-order terms, and its reach.
    /// </summary>
    private double Direction(double mu, double correction, double accuracy)
    {
        MatrixView q = new(entries.Values, n, n);
        for (int j = 0; j < n; j++)
        {
            Vectors.AddScaled(w[j] / 2, w, pair.Z.Column(j), g.Column(j));
            Vectors.AddScaled(correction * dw[j] / 2, dw, g.Column(j));
        }

        Svec.MirrorLower(g);
        entries.Aim(mu, correction, g.Data);
        x.CopyTo(dc, 0);
        cost.Aim(mu, correction, dc);
        rows.Aim(mu, correction);
        pair.Aim(mu, correction, target);
        Vectors.AddScaled(1, pair.S.Data, target.Data);
        Vectors.AddScaled(-1, entries.Values, target.Data);

        Array.Clear(force);
        MatrixVector.MultiplyAdd(1, q, Op.None, w, force);
        pair.StepS.MultiplyAdd(correction, Op.None, dw, force);
        for (int i = 0; i < n; i++)
        {
            force[i] = -((game.Scale[i] * force[i]) + cost.Values[i] + (cost.Compliance[i] * dc[i]));
        }

        for (int i = 0; i < rowWork.Length; i++)
        {
            rowWork[i] = rows.Pull[i] - (rows.Stiffness(i) * rowError[i]);
        }

        game.A.MultiplyAdd(-1, Op.Transpose, rowWork, force);
        basis.Multiply(Op.Transpose, force, u);
        newton.Solve(g, u, target, accuracy, dq, pair.StepZ, u);

        basis.Multiply(Op.None, u, dx);
        Vectors.Multiply(game.Scale, dx, dw);
        Vectors.AddScaled(1, dx, dc);
        Vectors.Multiply(cost.Compliance, dc, dc);
        rowError.CopyTo(rows.Step, 0);
        game.A.MultiplyAdd(-1, Op.None, dx, rows.Step);
        Vectors.AddScaled(-1, pair.S.Data, entries.Values, pair.StepS.Data);
        Vectors.AddScaled(1, dq.Data, pair.StepS.Data);
        return Math.Min(Math.Min(cost.SetStep(dc), entries.SetStep(dq.Data)), Math.Min(rows.Complete(), pair.Complete()));
    }

    private double Complementarity(double alpha) =>
        cost.Complementarity(alpha) + entries.Complementarity(alpha) + rows.Complementarity(alpha) + pair.Complementarity(alpha);

    /// <summary>The true slacks, but for those too small to start from.</summary>
    private double[] StartingSlacks()
    {
        const double Tight = 1e-6;
        double[] slacks = [.. game.B];
        game.A.MultiplyAdd(-1, Op.None, x, slacks);
        double size = Vectors.MaxAbs(x) is > Tight and var largest
            ? largest
            : slacks.Where(slack => slack > Tight).DefaultIfEmpty(1).Min();
        return Array.ConvertAll(slacks, slack => slack > Tight * size ? slack : size);
    }
}
