using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// The entries of sym(MVS⁻¹) on a pattern, for a dense M and a sparse V. The product is formed one band of rows at a time, which
/// stays in cache. Each entry comes from one band, so the result does not depend on the number of threads.
/// </summary>
internal sealed class PatternProduct
{
    private readonly SymmetricPattern data;
    private readonly SparseSlack slack;
    private readonly CompletedDual dual;
    private readonly ThreadTeam? team;
    private readonly Action<int> work;
    private readonly (DenseKernels Kernels, RowBand First, RowBand Second, double[] Scratch)[] workers;
    private readonly SymmetricPattern whole;
    private readonly TermLists middle;

    /// <summary>For each of the cone's rows, the product's entry below the diagonal and the one above.</summary>
    private readonly double[] below, above;

    private SymmetricPattern wanted;

    /// <summary>The target of the step dZ that stands for M; null if M is Z.</summary>
    private double? target;

    public PatternProduct(
        CompletionCone cone, SymmetricPattern data, SparseSlack slack, CompletedDual dual, IReadOnlyList<DenseKernels> members,
        ThreadTeam? team)
    {
        (this.data, this.slack, this.dual, this.team) = (data, slack, dual, team);
        int order = cone.Tree.Order, root = cone.Tree.Cliques[^1].Order;
        workers = [.. members.Select(own => (own, new RowBand(order), new RowBand(order), new double[RowBand.Height * root]))];
        middle = new TermLists(order, 2 * data.Entries.Length);
        below = new double[cone.Dimension];
        above = new double[cone.Dimension];
        wanted = whole = cone.Pattern;
        work = Work;
    }

    /// <summary>result += weight·sym(ZVS⁻¹), at the given entries.</summary>
    public void Add(double weight, ReadOnlySpan<double> v, Span<double> result, SymmetricPattern entries)
    {
        (wanted, target) = (entries, null);
        Run(weight, v, result);
    }

    /// <summary>
    /// result += weight·sym(dZ dS S⁻¹), for dZ = aim·S⁻¹ - Z - S⁻¹dS Z. That takes as few iterations as the symmetric part of
    /// this dZ, which costs one more product, and far fewer than its transpose.
    /// </summary>
    public void AddSecondOrder(double weight, double aim, ReadOnlySpan<double> ds, Span<double> result)
    {
        (wanted, target) = (whole, aim);
        Run(weight, ds, result);
    }

    private void Run(double weight, ReadOnlySpan<double> v, Span<double> result)
    {
        for (int j = 0, count = 0; j < middle.Starts.Length - 1; middle.Starts[++j] = count)
        {
            foreach (MatrixEntry at in data.Column(j))
            {
                middle.Terms[count++] = (at.Row, v[at.Packed] * at.Unscale);
            }
        }

        if (workers.Length > 1)
        {
            team!.Run(workers.Length, work);
        }
        else
        {
            Work(0);
        }

        foreach (MatrixEntry at in wanted.Entries)
        {
            result[at.Packed] += weight * at.PairScale * (below[at.Packed] + (at.Row == at.Column ? below : above)[at.Packed]);
        }
    }

    private void Work(int part)
    {
        (DenseKernels kernels, RowBand left, RowBand product, double[] scratch) = workers[part];
        int order = dual.View.Rows;
        for (int top = part * RowBand.Height; top < order; top += workers.Length * RowBand.Height)
        {
            Interruption.Check();
            if (target is { } aim)
            {
                left.Blend(0, 1, slack.Inverse, top);
                dual.Multiply(left, middle, product, kernels);
                left.Blend(-1, aim, slack.Inverse, top);
                left.Blend(1, -1, dual.View, top);
            }
            else
            {
                left.Blend(0, 1, dual.View, top);
            }

            slack.Divide(left, middle, product, kernels, scratch);
            MatrixView rows = product.View;
            for (int i = top; i < Math.Min(order, top + RowBand.Height); i++)
            {
                foreach (MatrixEntry at in wanted.Column(i))
                {
                    (at.Row <= i ? below : above)[at.Packed] = rows[i - top, at.Row];
                }
            }
        }
    }
}
