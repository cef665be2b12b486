using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Cones;

/// <summary>
/// The HKM scaling, H⁻¹V = sym(ZVS⁻¹), for a Z that is known only on a chordal pattern and is completed with the greatest
/// determinant (Fukuda, Kojima, Murota and Nakata). No vector has a row outside the pattern, no work is cubic in the whole order,
/// and unlike overlapping cliques it adds no variables.
/// </summary>
internal sealed class CompletionBlock : SchurBlock
{
    private readonly CompletionCone cone;
    private readonly CliqueTree tree;
    private readonly DenseKernels kernels;
    private readonly SparseSlack slack;
    private readonly CompletedDual dual;
    private readonly LanczosStep ofSlack, ofClique;
    private readonly double[] square, other, trial;
    private SemidefiniteSchur[] schur = [];
    private PatternProduct product = null!;

    /// <summary>Where S can be nonzero, which leaves out the fill.</summary>
    private SymmetricPattern data = null!;

    public CompletionBlock(CompletionCone cone, DenseKernels kernels)
        : base(cone.Dimension, cone.Tree.Order)
    {
        (this.cone, this.kernels, tree) = (cone, kernels, cone.Tree);
        square = new double[tree.LargestOrder * tree.LargestOrder];
        other = new double[square.Length];
        trial = new double[Dimension];
        slack = new SparseSlack(tree, kernels, square, other);
        dual = new CompletedDual(cone, kernels, square);
        ofSlack = new LanczosStep(tree.Order, [], trial);
        ofClique = new LanczosStep(tree.LargestOrder, square, other);
    }

    public override void Bind(SparseMatrix columns, ReadOnlySpan<double> b)
    {
        MatrixEntry[] entries = cone.Pattern.Entries;
        int[] wholeRows = Array.ConvertAll(columns.Indices, row => Svec.Index(entries[row].Row, entries[row].Column, tree.Order));
        var plan = new SchurPlan(
            tree.Order, new SparseMatrix(Svec.Length(tree.Order), columns.Columns, columns.Starts, wholeRows, columns.Entries));
        IReadOnlyList<DenseKernels> members = kernels.Members.Count > 1 ? kernels.Members : [kernels];
        schur = [.. members.Select(member => new SemidefiniteSchur(plan, member))];
        (ColumnsAtOnce, Workers) = (plan.ColumnsAtOnce, schur.Length);
        b.CopyTo(trial);
        foreach (int row in columns.Indices)
        {
            trial[row] = 1;
        }

        data = new SymmetricPattern(tree.Order, Array.FindAll(entries, at => at.Row == at.Column || trial[at.Packed] != 0));
        product = new PatternProduct(cone, data, slack, dual, members, kernels.Team);
    }

    public override void Centre(Span<double> s, Span<double> z)
    {
        foreach (MatrixEntry at in cone.Pattern.Entries)
        {
            s[at.Packed] = z[at.Packed] = at.Row == at.Column ? 1 : 0;
        }
    }

    public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu) => dual.Complete(z) && slack.Factor(s);

    /// <summary>In the dual space: r = Z - target·S⁻¹.</summary>
    public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r)
    {
        MatrixView inverse = slack.Inverse;
        foreach (MatrixEntry at in cone.Pattern.Entries)
        {
            r[at.Packed] = z[at.Packed] - (2 * target * at.PairScale * inverse[at.Row, at.Column]);
        }
    }

    /// <summary>The term needs all of dZ = tS⁻¹ - Z - S⁻¹dS Z, whose target t is the mean of the linearized products.</summary>
    public override void AddCorrection(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
        double weight, Span<double> r) =>
        product.AddSecondOrder(weight, (Vectors.Dot(s, z) + Vectors.Dot(s, dz) + Vectors.Dot(ds, z)) / Degree, ds, r);

    /// <summary>An estimate from the safe side. Z need only stay definite on each clique.</summary>
    public override double MaxStep(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit)
    {
        ofSlack.Load(ds, limit, data.Entries, slack);
        ofSlack.Run();
        limit = LanczosStep.Shortened(limit, ofSlack.Least);
        Vectors.AddScaled(limit, dz, z, trial);

        // The root most often sets the limit, and then one factorization clears each of the others.
        for (int k = tree.Cliques.Length - 1; k >= 0 && limit > 0; k--)
        {
            if (kernels.Cholesky(tree.Submatrix(k, trial, square)))
            {
                continue;
            }

            if (!kernels.Cholesky(tree.Submatrix(k, z, square)))
            {
                return 0;
            }

            Svec.MirrorLower(tree.Submatrix(k, dz, other));
            ofClique.Resize(tree.Cliques[k].Order, limit);
            ofClique.Run();
            limit = LanczosStep.Shortened(limit, ofClique.Least);
            Vectors.AddScaled(limit, dz, z, trial);
        }

        return limit;
    }

    public override void SchurColumns(int worker, int start, MatrixView result) =>
        schur[worker].Columns(start, dual.View, slack.Inverse, result);

    public override void AddInverse(double weight, ReadOnlySpan<double> v, Span<double> result, bool patternOnly) =>
        product.Add(weight, v, result, patternOnly ? data : cone.Pattern);
}
