using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Saddle;

/// <summary>Bounds the value of an <see cref="IntervalGame"/> from both sides by weak duality, wherever the iterate is.</summary>
internal sealed class IntervalBounds(IntervalGame game, double[] start, SaddleRun run)
{
    private const double Rounding = 1e-10;

    private readonly int n = game.Size;
    private readonly DenseMatrix q = new(game.Size, game.Size), work = new(game.Size, game.Size);
    private readonly double[] x = new double[game.Size], c = new double[game.Size], w = new double[game.Size],
        gradient = new double[game.Size];

    /// <summary>
    /// A gap is relative to the objective or, near 0, to this. Daily returns are far below 1, and deserve all the digits.
    /// </summary>
    public double Unit { get; } = Math.Min(1, game.Magnitude(start));

    public IntervalPlay Play() => new([.. x], [.. c], q.Copy());

    public Estimate Assess(
        double[] point, BoxVariables cost, double[] entries, SlackPairs rows, MatrixPair pair, DenseMatrix curvature)
    {
        point.CopyTo(x, 0);
        entries.CopyTo(q.Data, 0);
        Vectors.Multiply(game.Scale, x, w);
        double linear = IntervalGame.Support(x, game.LowerCost, game.UpperCost),
            quadratic = Math.Min(WorstRisk(null), WorstRisk(pair.Z));
        double trace = Enumerable.Range(0, n).Sum(i => pair.Z[i, i]), violation = RowViolation(),
            indefinite = Indefiniteness(pair.S);
        (double lower, double dualResidual) = BestReply(cost, rows, curvature);

        // Z ⪰ 0 with Z • Q < 0 on the whole box leaves no room for Q ⪰ 0.
        bool noMatrix = IntervalGame.Support(pair.Z.Data, game.Lower.Data, game.Upper.Data) < -Rounding * trace;
        return Estimate.Between(linear + quadratic, lower - (indefinite * trace), Unit) with
        {
            PrimalResidual = Math.Max(violation, indefinite),
            DualResidual = dualResidual,
            Verdict = noMatrix ? Status.PrimalInfeasible
                : indefinite <= run.Settings.Tolerance && IsRay(linear, quadratic) ? Status.DualInfeasible
                : null,
        };
    }

    /// <summary>For any Z ⪰ 0, ½wᵀQw is at most (½wwᵀ + Z) • Q, whose maximum over the box is at a corner.</summary>
    private double WorstRisk(DenseMatrix? z)
    {
        for (int j = 0; j < n; j++)
        {
            Vectors.Scale(w[j] / 2, w, work.Column(j));
        }

        if (z is not null)
        {
            Vectors.AddScaled(1, z.Data, work.Data);
        }

        return IntervalGame.Support(work.Data, game.Lower.Data, game.Upper.Data);
    }

    /// <summary>
    /// How far the least eigenvalue of Q may lie below 0. Q differs from the definite S along the diagonal only.
    /// </summary>
    private double Indefiniteness(DenseMatrix s)
    {
        q.CopyTo(work);
        if (run.Kernels.Cholesky(work))
        {
            return 0;
        }

        Vectors.AddScaled(-1, q.Data, s.Data, work.Data);
        return Vectors.MaxAbs(work.Data);
    }

    private double RowViolation()
    {
        var values = new double[game.B.Length];
        game.A.Multiply(Op.None, x, values);
        double size = Math.Max(Vectors.MaxAbs(x), Math.Min(1, Vectors.MaxAbs(start) + Rounding));
        return values.Select((value, i) => (value - game.B[i]) / Math.Max(size, Math.Abs(game.B[i]))).Append(0).Max();
    }

    /// <summary>
    /// The least Lagrangian for this Q. One Newton step in x, c and the multipliers together makes its gradient vanish, also
    /// where Q is singular. The residual is what remains of the gradient after c and the multipliers are put back within their
    /// bounds.
    /// </summary>
    private (double Bound, double Residual) BestReply(BoxVariables cost, SlackPairs rows, DenseMatrix curvature)
    {
        DenseMatrix basis = game.Plane.Basis, factor = curvature.Copy();
        double[] reply = [.. x], lambda = [.. rows.Multipliers], u = new double[basis.Columns], step = new double[n],
            rise = new double[lambda.Length];
        cost.Values.CopyTo(c, 0);
        if (!factor.FactorSemidefinite(run.Kernels))
        {
            return (double.NegativeInfinity, double.NaN);
        }

        for (int pass = 0; pass < 2; pass++)
        {
            Lagrangian(reply, lambda, u);
            factor.SolveFactored(u);
            basis.Multiply(Op.None, u, step);
            game.A.Multiply(Op.None, step, rise);
            for (int i = 0; i < n; i++)
            {
                reply[i] -= step[i];
                c[i] = Math.Clamp(c[i] - (cost.Compliance[i] * step[i]), game.LowerCost[i], game.UpperCost[i]);
            }

            for (int i = 0; i < lambda.Length; i++)
            {
                lambda[i] = Math.Max(0, lambda[i] - (rows.Stiffness(i) * rise[i]));
            }
        }

        double value = Lagrangian(reply, lambda, u), length = Math.Max(Vectors.Norm(reply), Vectors.Norm(start));
        return (value, Vectors.Norm(u) * (length > 0 ? length : 1) / Math.Max(Unit, game.Magnitude(reply)));
    }

    private double Lagrangian(double[] at, double[] lambda, Span<double> reducedGradient)
    {
        double[] scaled = new double[n], excess = Array.ConvertAll(game.B, side => -side);
        Vectors.Multiply(game.Scale, at, scaled);
        q.Multiply(Op.None, scaled, gradient);
        game.A.MultiplyAdd(1, Op.None, at, excess);
        double value = Vectors.Dot(c, at) + (Vectors.Dot(scaled, gradient) / 2) + Vectors.Dot(lambda, excess);
        Vectors.Multiply(game.Scale, gradient, gradient);
        Vectors.AddScaled(1, c, gradient);
        game.A.MultiplyAdd(1, Op.Transpose, lambda, gradient);
        game.Plane.Basis.Multiply(Op.Transpose, gradient, reducedGradient);
        return value;
    }

    /// <summary>
    /// Whether x is so long that it is a direction, along which the worst cost falls and no Q has any curvature.
    /// </summary>
    private bool IsRay(double linear, double quadratic)
    {
        const double Flat = 1e-14;
        double length = Vectors.MaxAbs(x), tolerance = run.Settings.Tolerance;
        if (!(tolerance * length > 1 + Vectors.MaxAbs(start) && linear + quadratic < 0
            && quadratic <= Flat * Vectors.Dot(w, w) + (tolerance * -linear)))
        {
            return false;
        }

        var rise = new double[game.B.Length];
        game.A.Multiply(Op.None, x, rise);
        return rise.All(value => value <= tolerance * length);
    }
}
