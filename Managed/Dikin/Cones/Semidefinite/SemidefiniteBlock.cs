using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Cones;

/// <summary>
/// A semidefinite cone under the HKM scaling, H⁻¹V = sym(ZVS⁻¹). It needs no eigenvectors, and S stays as sparse as the
/// data, which spares half of the dense products.
/// </summary>
internal sealed class SemidefiniteBlock : SchurBlock
{
    /// <summary>A sparse product runs this many times slower, flop for flop, than a dense one.</summary>
    private const int SparsePenalty = 5;

    /// <summary>
    /// The order above which a step's length is estimated, and the fewest columns that are worth a second thread.
    /// </summary>
    private const int LargestExact = 24, FewestShared = 64;

    private readonly SemidefiniteCone cone;
    private readonly int order;
    private readonly bool isReused;
    private readonly DenseKernels kernels;

    /// <summary>For S and for Z; none for a small block.</summary>
    private readonly LanczosStep[] lanczos;

    private readonly Action<int> estimate;
    private readonly double[] dual, inverseSlack, slackRoot, dualRoot, first, second, third;
    private SemidefiniteSchur[] schur = [];

    /// <summary>Where S can be nonzero; null if that is too much of it to exploit.</summary>
    private SymmetricPattern? pattern;

    public SemidefiniteBlock(SemidefiniteCone cone, ConeContext context)
        : base(cone.Dimension, cone.Order)
    {
        (this.cone, order, kernels, isReused) = (cone, cone.Order, context.Kernels, context.IsReused);
        (dual, inverseSlack, slackRoot, dualRoot) = (Square(), Square(), Square(), Square());
        (first, second, third) = (Square(), Square(), Square());
        lanczos = order > LargestExact ? [new(order, slackRoot, first), new(order, dualRoot, second)] : [];
        estimate = side => lanczos[side].Run();
    }

    public override void Bind(SparseMatrix columns, ReadOnlySpan<double> b)
    {
        var plan = new SchurPlan(order, columns);
        schur = kernels.Members.Count > 1 && columns.Columns >= FewestShared
            ? [.. kernels.Members.Select((member, k) => k == 0
                ? new SemidefiniteSchur(plan, member, first, second, third)
                : new SemidefiniteSchur(plan, member))]
            : [new SemidefiniteSchur(plan, kernels, first, second, third)];
        (ColumnsAtOnce, Workers) = (plan.ColumnsAtOnce, schur.Length);
        Span<double> used = first.AsSpan(0, Dimension);
        cone.CopyCentre(used);
        foreach (int row in columns.Indices)
        {
            used[row] = 1;
        }

        var entries = new List<MatrixEntry>();
        for (int i = 0; i < Dimension && entries.Count <= Dimension / SparsePenalty; i++)
        {
            if (used[i] != 0 || b[i] != 0)
            {
                entries.Add(MatrixEntry.At(i, order));
            }
        }

        pattern = !isReused && entries.Count <= Dimension / SparsePenalty ? new SymmetricPattern(order, [.. entries]) : null;
    }

    public override void Centre(Span<double> s, Span<double> z)
    {
        cone.CopyCentre(s);
        Svec.Identity(order, z);
        if (cone.Centre is not null && Update(s, z, 1))
        {
            z.Clear();
            Svec.AddLower(1, View(inverseSlack), z);
        }
    }

    public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
    {
        Svec.Unpack(z, View(dual));
        dual.CopyTo(dualRoot, 0);
        Svec.UnpackLower(s, View(slackRoot));
        if (!kernels.Cholesky(View(dualRoot)) || !kernels.Cholesky(View(slackRoot)))
        {
            return false;
        }

        slackRoot.CopyTo(inverseSlack, 0);
        kernels.InvertFromCholesky(View(inverseSlack));
        Svec.MirrorLower(View(inverseSlack));
        return true;
    }

    /// <summary>In the dual space: r = Z - target·S⁻¹.</summary>
    public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r)
    {
        z.CopyTo(r);
        if (target != 0)
        {
            Svec.AddLower(-target, View(inverseSlack), r);
        }
    }

    public override void AddCorrection(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
        double weight, Span<double> r)
    {
        MatrixView step = View(third);
        Svec.Unpack(dz, step);
        AddSymmetricProduct(weight, step, ds, r);
    }

    /// <summary>On large blocks this is an estimate from the safe side, which the next Cholesky factorization confirms.</summary>
    public override double MaxStep(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit)
    {
        if (lanczos is not [var ofSlack, var ofDual])
        {
            limit = LanczosStep.Shortened(limit, LeastEigenvalue(s, View(slackRoot), ds, limit));
            return LanczosStep.Shortened(limit, LeastEigenvalue(z, View(dualRoot), dz, limit));
        }

        ofSlack.Load(ds, limit, pattern?.Entries);
        ofDual.Load(dz, limit);
        if (order >= FewestShared && kernels.Team is { } team)
        {
            team.Run(2, estimate);
        }
        else
        {
            ofSlack.Run();
            ofDual.Run();
        }

        return LanczosStep.Shortened(limit, Math.Min(ofSlack.Least, ofDual.Least));
    }

    public override void SchurColumns(int worker, int start, MatrixView result) =>
        schur[worker].Columns(start, View(dual), View(inverseSlack), result);

    public override void AddInverse(double weight, ReadOnlySpan<double> v, Span<double> result, bool patternOnly)
    {
        MatrixView z = View(dual);
        if (!patternOnly || pattern is null)
        {
            AddSymmetricProduct(weight, z, v, result);
            return;
        }

        MatrixView right = InverseSlackTimes(v);
        Svec.Transpose(right);
        foreach (MatrixEntry at in pattern.Entries)
        {
            double entry = Vectors.Dot(z.Column(at.Row), right.Column(at.Column));
            double mirrored = at.Row == at.Column ? entry : Vectors.Dot(z.Column(at.Column), right.Column(at.Row));
            result[at.Packed] += weight * at.PairScale * (entry + mirrored);
        }
    }

    /// <summary>That of L⁻¹DL⁻ᵀ, or 0 if it does not limit the step.</summary>
    private double LeastEigenvalue(ReadOnlySpan<double> v, MatrixView root, ReadOnlySpan<double> d, double limit)
    {
        // Among many small blocks few limit the step, and one factorization clears each of the others.
        MatrixView scratch = View(first);
        for (int j = 0, at = 0; j < order; j++)
        {
            for (int i = j; i < order; i++, at++)
            {
                scratch[i, j] = (v[at] + (limit * d[at])) * (i == j ? 1 : Svec.HalfRoot2);
            }
        }

        if (kernels.Cholesky(scratch))
        {
            return 0;
        }

        Svec.Unpack(d, scratch);
        kernels.SolveLeft(root, Op.None, scratch);
        kernels.SolveRight(root, Op.Transpose, scratch);
        return kernels.SymmetricEigen(scratch, second.AsSpan(0, order), wantVectors: false) ? second[0] : double.NaN;
    }

    private double[] Square() => new double[order * order];

    private MatrixView View(double[] square) => new(square, order, order);

    /// <summary>S⁻¹V, in the first scratch matrix.</summary>
    private MatrixView InverseSlackTimes(ReadOnlySpan<double> v)
    {
        MatrixView product = View(first), inverse = View(inverseSlack);
        if (pattern is null)
        {
            Svec.Unpack(v, View(second));
            kernels.Gemm(1, inverse, Op.None, View(second), Op.None, 0, product);
            return product;
        }

        pattern.Multiply(inverse, v, product);
        return product;
    }

    /// <summary>result += weight·sym(left·VS⁻¹).</summary>
    private void AddSymmetricProduct(double weight, MatrixView left, ReadOnlySpan<double> v, Span<double> result)
    {
        kernels.Gemm(1, left, Op.None, InverseSlackTimes(v), Op.Transpose, 0, View(second));

        // A native product does not look.
        Interruption.Check();
        Svec.Symmetrize(View(second));
        Svec.AddLower(weight, View(second), result);
    }
}
