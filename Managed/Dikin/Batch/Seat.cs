using System.Diagnostics;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Batch;

/// <summary>
/// The scalar side of one lane: its problem, the way to the scaled form, and the referee who judges answers on the way back.
/// </summary>
internal sealed class Seat
{
    /// <summary>A matrix whose rows and columns all peak within this factor of 1 is used as it is.</summary>
    private const double Balanced = 8;

    private readonly Lowering? lowering;
    private readonly Problem lowered;

    /// <summary>
    /// The entries that the scaling balances: those of A, or ones if A needs no balancing, which costs as much as a small solve.
    /// </summary>
    private readonly double[] shown;

    private readonly double[] rowPeaks;
    private long started;
    private bool hadOwnA = true, showsOnes;

    public Seat(Problem template)
    {
        Item = new BatchItem(template);
        lowering = Lowering.TryCreate(Item.Problem);
        lowered = lowering?.Reduced ?? Item.Problem;
        SparseMatrix a = lowered.A.CopyValues();
        (shown, rowPeaks) = (a.Entries, new double[a.Rows]);
        Scaling =
            new Equilibration(new Problem(lowered.P, lowered.Cost, a, lowered.RightSide, lowered.ConeArray, lowered.Constant));
        Referee = new Referee(Item.Problem, lowering is null ? [] : [lowering], Scaling, Item.OwnSolution);
        Point = new Iterate(lowered.Variables, lowered.Rows);
    }

    public BatchItem Item { get; }

    public Equilibration Scaling { get; }

    public Referee Referee { get; }

    public Iterate Point { get; }

    /// <summary>-1 until the starting point is found.</summary>
    public int Iterations { get; set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Scales the item's numbers.</summary>
    public Problem Load()
    {
        (started, Iterations) = (Stopwatch.GetTimestamp(), -1);
        lowering?.Load();
        Scaling.Load(matrixChanged: (Item.HasOwnA || hadOwnA) && Show());
        hadOwnA = Item.HasOwnA;
        if (showsOnes)
        {
            ScaleMatrix();
        }

        return Scaling.Scaled;
    }

    /// <summary>Chooses the entries to balance. False if they are the same as last time.</summary>
    private bool Show()
    {
        bool showedOnes = showsOnes;
        showsOnes = Item.HasOwnA && IsBalanced(lowered.A);
        if (!showsOnes)
        {
            lowered.A.Values.CopyTo(shown);
        }
        else if (!showedOnes)
        {
            Array.Fill(shown, 1);
        }

        return !(showsOnes && showedOnes);
    }

    private bool IsBalanced(SparseMatrix a)
    {
        (double[] entries, int[] rows, double[] peaks) = (a.Entries, a.Indices, rowPeaks);
        Array.Clear(peaks);
        bool fits = true;
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            double peak = 0;
            for (int end = a.Starts[j + 1]; at < end; at++)
            {
                double size = Math.Abs(entries[at]);
                peak = double.MaxNative(peak, size);
                peaks[rows[at]] = double.MaxNative(peaks[rows[at]], size);
            }

            fits &= Fits(peak);
        }

        foreach (double peak in peaks)
        {
            fits &= Fits(peak);
        }

        return fits;

        static bool Fits(double peak) => peak is >= 1 / Balanced and <= Balanced;
    }

    /// <summary>Ã = EAD, with zeros in the rows that are off.</summary>
    private void ScaleMatrix()
    {
        SparseMatrix a = lowered.A;
        (double[] entries, double[] scaled, double[] rowScale, double[] b) =
            (a.Entries, Scaling.Scaled.A.Entries, Scaling.RowScale, lowered.RightSide);
        (int[] rows, double[] factors) = (a.Indices, rowPeaks);
        for (int i = 0; i < factors.Length; i++)
        {
            factors[i] = double.IsInfinity(b[i]) ? 0 : rowScale[i];
        }

        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            double columnScale = Scaling.ColumnScale[j];
            for (int end = a.Starts[j + 1]; at < end; at++)
            {
                scaled[at] = entries[at] * factors[rows[at]] * columnScale;
            }
        }
    }
}
