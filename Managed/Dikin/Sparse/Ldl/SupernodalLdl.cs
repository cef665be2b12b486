using System.Runtime.Intrinsics;
using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// Factors a quasi-definite matrix and solves with it: the short columns first, and then the panels, left-looking, as
/// L·diag(signs)·Lᵀ. Such a matrix has a factor in every order, so nothing is pivoted and nothing is allocated.
/// </summary>
internal sealed unsafe class SupernodalLdl
{
    private readonly Supernodes structure;
    private readonly ShortColumns shortColumns;
    private readonly Vector128<double>[] pending;
    private readonly PanelSweeps sweeps;

    /// <summary>With threads, each takes some subtrees first. The panels above them are shared one by one.</summary>
    private readonly (PanelFactorizer Factorizer, (int From, int To)[] Ranges)[] shares;

    private readonly PanelFactorizer top;
    private readonly (int From, int To)[] topRanges;
    private readonly ThreadTeam? team;
    private readonly Action<int> factorShare;
    private readonly Func<bool> shareShouldStop;
    private Func<bool>? shouldStop;
    private int shortReplaced, caller;
    private volatile bool hasFailed;

    public SupernodalLdl(Supernodes structure, DenseKernels kernels)
    {
        (this.structure, team, factorShare, shareShouldStop) = (structure, kernels.Team, FactorShare, ShareShouldStop);
        int n = structure.Order.Length;
        shortColumns = new ShortColumns(structure);
        Values = MemoryGuard.Allocate(
            (long)structure.StorageLength + shortColumns.SpareLength, "The factor of the Newton system");
        pending = new Vector128<double>[n];
        var inverseDiagonal = new double[n - structure.ShortCount];
        sweeps = new PanelSweeps(structure, Values, inverseDiagonal);
        top = Factorizer(kernels);
        (topRanges, (int, int)[][] subtrees) = Subtrees.Share(structure, kernels.Members.Count);
        PanelFactorizer[] members = kernels.Members.Count > 1 ? [.. kernels.Members.Select(Factorizer)] : [];
        shares = subtrees.Length > 0 ? [.. members.Zip(subtrees)] : [];
        top.Slices = members.Length > 0
            ? new PanelSlices(structure, topRanges, kernels, [.. members.Select(member => member.Updater)])
            : null;

        PanelFactorizer Factorizer(DenseKernels own) => new(structure, own, Values, pending, inverseDiagonal);
    }

    /// <summary>
    /// Before <see cref="Factor"/>, the matrix, at the places that <see cref="Supernodes.Locate"/> gives, and zero
    /// elsewhere. Afterwards, the factor.
    /// </summary>
    public double[] Values { get; }

    /// <summary>The pivots that the last factorization replaced, having lost them to cancellation.</summary>
    public int ReplacedPivots
    {
        get
        {
            int count = Math.Max(0, shortReplaced) + top.Replaced;
            foreach ((PanelFactorizer factorizer, _) in shares)
            {
                count += factorizer.Replaced;
            }

            return count;
        }
    }

    /// <summary>Zeroes the values. The first touch of a large factor's memory is slow, so this may be abandoned.</summary>
    public void Clear()
    {
        const int Stretch = 1 << 21;
        for (Span<double> left = Values; ; left = left[Stretch..])
        {
            Vectors.Clear(left[..Math.Min(Stretch, left.Length)]);
            if (left.Length <= Stretch)
            {
                return;
            }

            Interruption.Check();
        }
    }

    /// <summary>False if the matrix is not finite, or if <paramref name="stop"/>, polled at large panels, says so.</summary>
    public bool Factor(Func<bool>? stop = null)
    {
        Array.Clear(pending);
        (shouldStop, caller, top.Replaced) = (stop, Environment.CurrentManagedThreadId, 0);
        foreach ((PanelFactorizer factorizer, _) in shares)
        {
            factorizer.Replaced = 0;
        }

        fixed (double* values = Values)
        fixed (Vector128<double>* sums = pending)
        {
            hasFailed = (shortReplaced = shortColumns.Factor(values, sums)) < 0;
        }

        if (shares.Length > 0 && !hasFailed)
        {
            team!.Run(shares.Length, factorShare);
        }

        return !hasFailed && top.Factor(topRanges, stop);
    }

    /// <summary>Overwrites the right side with the solution.</summary>
    public void Solve(Span<double> vector)
    {
        fixed (double* values = Values, given = vector[..structure.Order.Length])
        {
            shortColumns.Forward(values, given);
            if (!structure.Panels.IsEmpty)
            {
                sweeps.Solve(given);
            }

            shortColumns.Backward(values, given);
        }
    }

    private void FactorShare(int part)
    {
        if (!shares[part].Factorizer.Factor(shares[part].Ranges, shareShouldStop))
        {
            hasFailed = true;
        }
    }

    /// <summary>Only the caller's thread asks the caller; the others follow it.</summary>
    private bool ShareShouldStop() => hasFailed || (Environment.CurrentManagedThreadId == caller && shouldStop?.Invoke() == true);
}
