using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Saddle;

/// <summary>
/// Φ(t, x) = max over 0 ≺ Y ≺ 2T of t[φ(x) - Y • S(x)] + ln det Y + ln det(2T - Y), for the slack S(x) = b - Ax. The maximizer
/// shares its eigenvectors with S, so it is explicit, and Φ is defined for every x. An equality is two inequalities.
/// </summary>
internal sealed class PenaltySystem : SaddleSystem
{
    private const double Far = 1e3;

    private readonly Problem problem;
    private readonly DenseKernels kernels;
    private readonly double tolerance;
    private readonly Verifier verifier;

    /// <summary>The directions that neither P nor A sees. The steps keep clear of them.</summary>
    private readonly Subspace flat;

    private readonly WhitenedBasis basis;
    private readonly PenaltyBlock[] blocks;
    private readonly DenseMatrix image, product;
    private readonly Point current;
    private readonly double[] x, slack, multiplier, rate, step, origin;
    private double t;

    public PenaltySystem(Problem problem, double[] start, DenseKernels kernels, double tolerance)
        : base(problem.Variables, 0)
    {
        this.problem = problem;
        this.kernels = kernels;
        this.tolerance = tolerance;
        verifier = new Verifier(problem);
        origin = start;
        (int n, int m) = (problem.Variables, problem.Rows);
        flat = new Subspace(n, RowsOf(problem.P).Concat(RowsOf(problem.A)));
        var bound = new Subspace(n, Enumerable.Range(0, flat.Basis.Columns).Select(j => (flat.Basis.Column(j).ToArray(), 0.0)));
        basis = new WhitenedBasis(bound, kernels);
        int first = 0;
        blocks = [.. problem.Cones.Select(cone => PenaltyBlock.Of(cone, first..(first += cone.Dimension), kernels))];
        image = new(m, basis.Size);
        product = new(n, basis.Size);
        current = new Point(n, m);
        Best = new Point(n, m);
        (x, step, slack, multiplier, rate) = (new double[n], new double[n], new double[m], new double[m], new double[m]);
        start.CopyTo(Best.X, 0);
    }

    /// <summary>T.</summary>
    public double Penalty { get; set; }

    /// <summary>Whether the last point violates the constraint by more than the smoothing of the penalty explains.</summary>
    public bool IsSaturated => Array.Exists(blocks, block => block.IsSaturated);

    /// <summary>Whether the last point was near the path.</summary>
    public bool IsCentred { get; private set; }

    public Point Best { get; }

    public override (double X, double Y) Degrees => (0, blocks.Sum(block => block.Degree));

    public override double Gamma => 1;

    /// <summary>Whether the cost falls along a direction that neither P nor A sees. If so, that ray is the answer.</summary>
    public bool FindFlatRay()
    {
        var claim = new Point(x.Length, slack.Length);
        problem.Q.CopyTo(claim.X);
        flat.Project(claim.X);
        double slope = Vectors.Norm(claim.X);
        Vectors.Scale(-1 / slope / slope, claim.X, claim.X);
        bool found =
            slope > tolerance * Vectors.Norm(problem.Q) && verifier.Check(Status.DualInfeasible, claim).Error <= tolerance;
        if (found)
        {
            Best.CopyFrom(claim);
        }

        return found;
    }

    public override bool Contains(ReadOnlySpan<double> z) => true;

    public override double Merit(double t, ReadOnlySpan<double> z)
    {
        double[] s = [.. problem.B], curved = new double[z.Length];
        problem.A.MultiplyAdd(-1, z, s);
        problem.P.MultiplyAdd(0.5, z, curved);
        return (t * (Vectors.Dot(curved, z) + Vectors.Dot(problem.Q, z)))
            + blocks.Sum(block => block.Value(s.AsSpan(block.Rows), t, Penalty));
    }

    public override bool Linearize(double t, ReadOnlySpan<double> z)
    {
        this.t = t;
        z.CopyTo(x);
        problem.B.CopyTo(slack);
        problem.A.MultiplyAdd(-1, z, slack);
        if (!Array.TrueForAll(blocks,
            block => block.MoveTo(slack.AsSpan(block.Rows), t, Penalty, multiplier.AsSpan(block.Rows), rate.AsSpan(block.Rows))))
        {
            return false;
        }

        Vectors.Scale(t, problem.Q, Gradient);
        problem.P.MultiplyAdd(t, z, Gradient);
        problem.A.TransposeMultiplyAdd(t, multiplier, Gradient);
        Gradient.CopyTo(Drift, 0);
        problem.A.TransposeMultiplyAdd(t, rate, Drift);
        return basis.Adapt(FormHessian);
    }

    public override void Solve(ReadOnlySpan<double> r, Span<double> d) => basis.Solve(r, d);

    public override void SolveBlocks(ReadOnlySpan<double> r, Span<double> d) => basis.Solve(r, d);

    /// <summary>
    /// After a Newton step in x, with the linear change of Y, the Lagrangian is stationary. The verifier judges that pair.
    /// </summary>
    public override Estimate Assess()
    {
        basis.Solve(Gradient, step);
        Vectors.AddScaled(-1, step, x, current.X);
        Array.Clear(current.Z);
        problem.A.MultiplyAdd(1, step, current.Z);
        problem.B.CopyTo(current.S);
        problem.A.MultiplyAdd(-1, current.X, current.S);
        foreach (PenaltyBlock block in blocks)
        {
            block.ApplyStiffness(current.Z.AsSpan(block.Rows));
            current.S.AsSpan(block.Rows)[..(block.IsEquality ? ^0 : 0)].Clear();
        }

        Vectors.AddScaled(-1, current.Z, multiplier, current.Z);
        Verification check = verifier.CheckOptimum(current.X, current.S, current.Z);
        IsCentred = Vectors.Dot(step, Gradient) <= 1;

        // T is too small if the path violates the constraint, or if x runs off because the penalized objective has no minimum.
        double distance = Vectors.MaxAbs(x) / (1 + Vectors.MaxAbs(origin) + Vectors.MaxAbs(problem.B));
        bool tooWeak = IsSaturated && (IsCentred ? check.PrimalResidual > tolerance : distance > Far);
        if ((tooWeak || (!IsSaturated && distance > Far)) && Certify(ray: !IsSaturated) is Status verdict)
        {
            return Estimate.None with { Verdict = verdict };
        }

        return new Estimate(check.Objective, check.DualObjective, check.Gap, check.PrimalResidual, check.DualResidual)
        {
            Verdict = tooWeak ? Status.NumericalTrouble : null,
        };
    }

    public override void Keep() => Best.CopyFrom(current);

    private static IEnumerable<(double[] Row, double Value)> RowsOf(SparseMatrix matrix)
    {
        SparseMatrix rows = matrix.Transpose();
        for (int i = 0; i < rows.Columns; i++)
        {
            var row = new double[rows.Rows];
            for (int p = rows.Starts[i]; p < rows.Starts[i + 1]; p++)
            {
                row[rows.Indices[p]] = rows.Entries[p];
            }

            yield return (row, 0);
        }
    }

    /// <summary>
    /// As T grows, Y turns into a certificate of infeasibility if there is one. A feasible point that runs off is a ray.
    /// </summary>
    private Status? Certify(bool ray)
    {
        var claim = new Point(x.Length, slack.Length);
        Status status = ray ? Status.DualInfeasible : Status.PrimalInfeasible;
        if (ray)
        {
            Vectors.Scale(-1 / Vectors.Dot(problem.Q, x), x, claim.X);
            problem.A.MultiplyAdd(-1, claim.X, claim.S);
            Array.ForEach(blocks, block => claim.S.AsSpan(block.Rows)[..(block.IsEquality ? ^0 : 0)].Clear());
        }
        else
        {
            Vectors.Scale(-1 / Vectors.Dot(problem.B, current.Z), current.Z, claim.Z);
        }

        if (verifier.Check(status, claim).Error > tolerance
            || (ray && verifier.CheckOptimum(current.X, current.S, current.Z).PrimalResidual > tolerance))
        {
            return null;
        }

        current.CopyFrom(claim);
        return status;
    }

    private void FormHessian(DenseMatrix columns, DenseMatrix gram)
    {
        Array.Clear(image.Data);
        Array.Clear(product.Data);
        for (int j = 0; j < columns.Columns; j++)
        {
            problem.P.MultiplyAdd(t, columns.Column(j), product.Column(j));
            problem.A.MultiplyAdd(1, columns.Column(j), image.Column(j));
            foreach (PenaltyBlock block in blocks)
            {
                block.ApplyRoot(image.Column(j)[block.Rows]);
            }
        }

        kernels.GemmLower(1, columns, Op.Transpose, product, Op.None, 0, gram);
        kernels.Syrk(t, image, Op.Transpose, 1, gram);
    }
}
