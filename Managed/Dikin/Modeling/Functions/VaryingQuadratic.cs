using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Modeling;

/// <summary>
/// xᵀQx with a Q of parameters. In the objective Q's entries go into P, and in a cone those of its Cholesky factor go into A.
/// The check of Q and the factorization are nodes of the tape, so they are done again whenever the parameters are read.
/// </summary>
internal sealed class VaryingQuadratic : Quadratic
{
    private readonly Node[] x;
    private readonly AffineMatrix q;
    private readonly Node check;

    /// <summary>The last values that were checked, with every entry stored.</summary>
    private readonly SparseMatrix values;
    private readonly Convexity convexity;
    private bool hasPassed;

    private VaryingQuadratic(Node[] x, AffineMatrix q)
        : base("QuadForm", [.. x, .. q.Nodes])
    {
        this.x = x;
        this.q = q;
        Setting = q;
        values = SparseMatrix.FromDense(x.Length, x.Length, [.. q.Nodes.Select(_ => 1.0)]);
        convexity = new Convexity(values);
        check = FormulaAtom.OfKnown("Check", q.Nodes, Check);
    }

    public override Node[] MainArguments => x;

    public override Node[] Roots => field ??= RootsByCholesky();

    public static VaryingQuadratic Form(Node[] x, AffineMatrix q)
    {
        RequireSize(x, q.Rows, q.Columns);
        return Array.Find(q.Nodes, entry => entry.HasVariables) is Node variable
            ? throw new ArgumentException($"The matrix of QuadForm has variables, as in {variable}. Write Dot(x, Q * x).")
            : new VaryingQuadratic(x, q);
    }

    public override IEnumerable<(int Row, int Column, double Weight, Node? Factor)> Entries(Tape tape)
    {
        tape.SlotOf(check);

        // Q may be symmetric only to rounding, and P must be so exactly.
        AffineMatrix mean =
            Symmetry.FromLower(x.Length, (i, j) => i == j ? q.At(i, i) : WeightedSum.Of(0.5, q.At(i, j), 0.5, q.At(j, i)));
        return from k in Enumerable.Range(0, mean.Nodes.Length)
               where mean.Nodes[k] is not Constant { Value: 0 }
               select (k / x.Length, k % x.Length, 1.0, (Node?)mean.Nodes[k]);
    }

    public override void AddRepair(int firstRow, ConvexityRepair repair) =>
        repair.Add(firstRow + x.Length, x.Length, () => values.Deficit);

    public override double Evaluate(ReadOnlySpan<double> operands)
    {
        int n = x.Length;
        double sum = 0;
        for (int i = 0; i < n; i++)
        {
            sum += operands[i] * TensorPrimitives.Dot(operands.Slice((i + 1) * n, n), operands[..n]);
        }

        return sum;
    }

    private Node[] RootsByCholesky()
    {
        int n = x.Length;
        var l = new CholeskyFactor(q, entries => Check(entries));
        return
        [
            .. x.Select((_, j) => WeightedSum.Dot(n - j, k => new CholeskyFactor.Entry(l, j + k, j), k => x[j + k])),
            .. x.Select((entry, j) => Product.Of(RepairEntry(j), entry)),
        ];

        // As in a QuadraticFactor, the shift is added once more, in rows that show the verifier how much it is.
        Node RepairEntry(int j) =>
            FormulaAtom.OfKnown("Repair", l, _ => values.Deficit > 0 ? Math.Sqrt(l.Shift * values[j, j]) : 0);
    }

    private double Check(ReadOnlySpan<double> entries)
    {
        if (hasPassed && entries.SequenceEqual(values.Entries))
        {
            return 0;
        }

        hasPassed = false;
        entries.CopyTo(values.Entries);
        try
        {
            QuadraticRow.CheckSymmetric(values);
            convexity.Require(values);
        }
        catch (ArgumentException fault)
        {
            throw new InvalidOperationException(
                $"The model is not convex: the matrix of {this} is not symmetric positive semidefinite.", fault);
        }

        hasPassed = true;
        return 0;
    }
}
