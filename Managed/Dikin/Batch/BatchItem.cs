using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Batch;

/// <summary>
/// One problem of a batch: first its numbers, which begin as those of the template, and then its answer. The solver reuses
/// the item and its solution, so neither may be kept beyond the call that is given it.
/// </summary>
public sealed class BatchItem
{
    private readonly Problem template;
    private Convexity? convexity;

    internal BatchItem(Problem template)
    {
        this.template = template;
        Problem = template.CopyValues();
        Solution = OwnSolution = new Solution(template.Variables, template.Rows);
    }

    /// <summary>The problem's place in the batch, from 0.</summary>
    public long Index { get; private set; }

    /// <summary>The linear cost.</summary>
    public Span<double> Q => Problem.Cost;

    /// <summary>The right side. In a row of a nonnegative cone, +∞ switches the row off.</summary>
    public Span<double> B => Problem.RightSide;

    /// <summary>The stored entries of A, in the order of the template's <see cref="SparseMatrix.Values"/>.</summary>
    public Span<double> A
    {
        get
        {
            HasOwnA = true;
            return Problem.A.Entries;
        }
    }

    /// <summary>
    /// The stored entries of P, both triangles, in the order of the template's <see cref="SparseMatrix.Values"/>.
    /// </summary>
    public Span<double> P
    {
        get
        {
            HasOwnP = true;
            return Problem.P.Entries;
        }
    }

    /// <summary>The answer, once the problem is solved.</summary>
    public Solution Solution { get; internal set; }

    /// <summary>What is wrong with the numbers if the status is <see cref="Status.InvalidData"/>; otherwise null.</summary>
    public string? Fault { get; private set; }

    internal Problem Problem { get; }

    internal Solution OwnSolution { get; }

    internal bool HasOwnA { get; private set; }

    internal bool HasOwnP { get; private set; }

    /// <summary>Goes back to the template's numbers.</summary>
    internal void Reset(long index)
    {
        template.Q.CopyTo(Problem.Cost);
        template.B.CopyTo(Problem.RightSide);
        (HasOwnA ? template.A.Values : []).CopyTo(Problem.A.Entries);
        (HasOwnP ? template.P.Values : []).CopyTo(Problem.P.Entries);
        Problem.P.Deficit = template.P.Deficit;
        (Index, HasOwnA, HasOwnP, Fault, Solution) = (index, false, false, null, OwnSolution);
    }

    /// <summary>False, with the status and the fault set, if the numbers are unsound.</summary>
    internal bool Check()
    {
        try
        {
            ProblemChecks.CheckFinite(Problem.Q, "q");
            ProblemChecks.CheckRightSide(Problem.B, Problem.ConeArray);
            ProblemChecks.CheckFinite(HasOwnA ? Problem.A.Values : [], "A");
            if (HasOwnP)
            {
                ProblemChecks.CheckFinite(Problem.P.Values, "P");
                ProblemChecks.CheckSymmetric(Problem.P);
                (convexity ??= new Convexity(Problem.P)).Require(Problem.P);
            }

            return true;
        }
        catch (ArgumentException fault)
        {
            Fault = fault.Message;
            OwnSolution.SetUnsolved(Status.InvalidData);
            return false;
        }
    }
}
