using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Scales rows, columns, right side and cost to about 1: Ã = EAD, b̃ = Eb, q̃ = Dq/c and P̃ = DPD/c. A cone that does not
/// separate gets one factor for all its rows. A row with an infinite bound becomes 0 ≤ 1.
/// </summary>
internal sealed class Equilibration
{
    private const int GeometricPasses = 2, PeakPasses = 3;
    private const double EvenRatio = 10, Cap = 100;

    private readonly Problem original;

    /// <summary>The rows that share a factor form a group.</summary>
    private readonly int[] groupOf;

    /// <summary>A row with one entry can always be scaled to 1, so it has no say in its column's factor.</summary>
    private readonly bool[] isBound;

    private readonly double[] groupScale, groupLargest, groupLeast, balancedColumns, matrixRowScale;
    private readonly bool[] isOff, isInequality;

    public Equilibration(Problem original)
    {
        this.original = original;
        (int n, int m, int groups) = (original.Variables, original.Rows, 0);
        groupOf = new int[m];
        (matrixRowScale, isInequality) = (new double[m], new bool[m]);
        int row = 0;
        foreach (Cone cone in original.ConeArray)
        {
            for (int i = 0; i < cone.Dimension; i++)
            {
                isInequality[row] = cone.IsOrthant;
                groupOf[row++] = cone.IsSeparable || i == 0 ? groups++ : groups - 1;
            }
        }

        (groupScale, groupLargest, groupLeast) = (new double[groups], new double[groups], new double[groups]);
        foreach (int index in original.A.Indices)
        {
            groupScale[groupOf[index]]++;
        }

        isBound = Array.ConvertAll(groupScale, count => count <= 1);
        (ColumnScale, RowScale, balancedColumns, isOff) = (new double[n], new double[m], new double[n], new bool[m]);
        Scaled = new Problem(
            original.P.CopyValues(), new double[n], original.A.CopyValues(), new double[m], original.ConeArray, 0);
    }

    /// <summary>The scaled problem, without the constant; filled by <see cref="Load"/>.</summary>
    public Problem Scaled { get; }

    /// <summary>D, with x = Dx̃.</summary>
    public double[] ColumnScale { get; }

    /// <summary>E, with s = E⁻¹s̃ and z = cEz̃.</summary>
    public double[] RowScale { get; }

    /// <summary>c, the original's objective over the scaled one.</summary>
    public double CostScale { get; private set; }

    /// <summary>A further factor on P̃; 1 unless <see cref="Isolate"/> has set it.</summary>
    public double Stiffening { get; private set; }

    public Problem Original => original;

    /// <summary>Scales the original's current values. The balance of rows and columns is kept if A has not changed.</summary>
    public void Load(bool matrixChanged = true)
    {
        SparseMatrix a = original.A;
        for (int i = 0; i < isOff.Length; i++)
        {
            matrixChanged |= isOff[i] != double.IsInfinity(original.RightSide[i]);
            isOff[i] = double.IsInfinity(original.RightSide[i]);
        }

        if (matrixChanged)
        {
            Balance();
        }

        if (ScaleRightSide() | matrixChanged)
        {
            for (int j = 0, at = 0; j < a.Columns; j++)
            {
                for (; at < a.Starts[j + 1]; at++)
                {
                    Scaled.A.Entries[at] = a.Entries[at] * matrixRowScale[a.Indices[at]] * balancedColumns[j];
                }
            }
        }

        ScaleCost();
        Stiffening = 1;
    }

    /// <summary>
    /// Until the next load, leaves only the data that one kind of certificate involves. The other side is then plainly
    /// feasible, and the certificate, if there is one, comes out faster and cleaner.
    /// </summary>
    public void Isolate(Status certificate)
    {
        // Along a ray Px falls only like the root of μ, but the more so the stiffer P is.
        Stiffening = certificate == Status.DualInfeasible ? 1e9 : 1;
        Array.Clear(certificate == Status.DualInfeasible ? Scaled.RightSide : Scaled.Cost);
        Vectors.Scale(certificate == Status.DualInfeasible ? Stiffening : 0, Scaled.P.Entries, Scaled.P.Entries);
    }

    /// <summary>Maps a point of the original to the scaled problem.</summary>
    public void Project(Point point, Point scaled)
    {
        for (int j = 0; j < ColumnScale.Length; j++)
        {
            scaled.X[j] = point.X[j] / ColumnScale[j];
        }

        for (int i = 0; i < RowScale.Length; i++)
        {
            scaled.S[i] = isOff[i] || double.IsInfinity(point.S[i]) ? 1 : point.S[i] * RowScale[i];
            scaled.Z[i] = isOff[i] ? 0 : point.Z[i] / (RowScale[i] * CostScale);
        }
    }

    /// <summary>Maps factor times a point of the scaled problem to the original.</summary>
    public void Restore(Point scaled, double factor, Point result)
    {
        for (int j = 0; j < ColumnScale.Length; j++)
        {
            result.X[j] = factor * scaled.X[j] * ColumnScale[j];
        }

        for (int i = 0; i < RowScale.Length; i++)
        {
            result.S[i] = isOff[i] ? double.PositiveInfinity : factor * scaled.S[i] / RowScale[i];
            result.Z[i] = isOff[i] ? 0 : factor * scaled.Z[i] * RowScale[i] * CostScale;
        }
    }

    private static double Inverse(double largest, double least, bool geometric) =>
        largest > 0 ? 1 / (geometric ? Math.Sqrt(largest) * Math.Sqrt(double.MaxNative(least, 1e-8 * largest)) : largest) : 1;

    /// <summary>Finds the factors that balance A without the rows that are off.</summary>
    private void Balance()
    {
        Array.Fill(balancedColumns, 1);

        // The passes undo a user's units, but stray small entries mislead them, so even data go without.
        if (PeakRatio() > EvenRatio)
        {
            SparseMatrix a = original.A;
            for (int at = 0; at < a.Entries.Length; at++)
            {
                Scaled.A.Entries[at] = isOff[a.Indices[at]] ? 0 : a.Entries[at];
            }

            Array.Fill(groupScale, 1);
            MeasureGroups();
            for (int pass = 0; pass < GeometricPasses + PeakPasses; pass++)
            {
                Balance(geometric: pass < GeometricPasses);
                MeasureGroups();
            }
        }

        for (int g = 0; g < groupScale.Length; g++)
        {
            groupScale[g] = groupLargest[g] > 0 ? 1 / groupLargest[g] : 0;
        }
    }

    /// <summary>
    /// Finds each group's largest magnitude. Among those and the columns', returns the largest over the least; bounds
    /// do not count.
    /// </summary>
    private double PeakRatio()
    {
        double[] entries = original.A.Entries;
        int[] rows = original.A.Indices;
        int[] starts = original.A.Starts;
        double[] peaks = groupLargest;
        double largest = 0, least = double.PositiveInfinity;
        Array.Clear(peaks);
        for (int j = 1, at = 0; j < starts.Length; j++)
        {
            double peak = 0;
            for (int end = starts[j]; at < end; at++)
            {
                int g = groupOf[rows[at]];
                double size = isOff[rows[at]] ? 0 : Math.Abs(entries[at]);
                peaks[g] = double.MaxNative(peaks[g], size);
                peak = double.MaxNative(peak, isBound[g] ? 0 : size);
            }

            largest = double.MaxNative(largest, peak);
            least = peak > 0 ? double.MinNative(least, peak) : least;
        }

        for (int g = 0; g < peaks.Length; g++)
        {
            least = peaks[g] > 0 && !isBound[g] ? double.MinNative(least, peaks[g]) : least;
        }

        return largest / least;
    }

    /// <summary>One pass over the rows and one over the columns, towards a geometric mean of 1 or (Ruiz) a peak of 1.</summary>
    private void Balance(bool geometric)
    {
        SparseMatrix a = Scaled.A;
        for (int g = 0; g < groupScale.Length; g++)
        {
            double full = Inverse(groupLargest[g], groupLeast[g], geometric);
            groupScale[g] = isBound[g] ? 0 : geometric ? full : Math.Sqrt(full * groupScale[g]);
        }

        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            double largest = 0, least = double.PositiveInfinity;
            for (; at < a.Starts[j + 1]; at++)
            {
                double size = Math.Abs(a.Entries[at]) * groupScale[groupOf[a.Indices[at]]];
                largest = double.MaxNative(largest, size);
                least = size > 0 ? double.MinNative(least, size) : least;
            }

            double full = Inverse(largest, least, geometric);
            balancedColumns[j] = geometric ? full : Math.Sqrt(full * balancedColumns[j]);
        }
    }

    /// <summary>The extreme magnitudes of AD in each group.</summary>
    private void MeasureGroups()
    {
        SparseMatrix a = Scaled.A;
        Array.Clear(groupLargest);
        Array.Fill(groupLeast, double.PositiveInfinity);
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                double size = Math.Abs(a.Entries[at]) * balancedColumns[j];
                int g = groupOf[a.Indices[at]];
                groupLargest[g] = double.MaxNative(groupLargest[g], size);
                groupLeast[g] = size > 0 ? double.MinNative(groupLeast[g], size) : groupLeast[g];
            }
        }
    }

    /// <summary>Returns whether the factor of any row of A has changed.</summary>
    private bool ScaleRightSide()
    {
        double[] b = original.RightSide, scaled = Scaled.RightSide;
        Array.Clear(groupLargest);
        for (int i = 0; i < b.Length; i++)
        {
            scaled[i] = groupScale[groupOf[i]] == 0 ? 0 : b[i] * groupScale[groupOf[i]];
            groupLargest[groupOf[i]] = Math.Max(groupLargest[groupOf[i]], double.IsInfinity(b[i]) ? 0 : Math.Abs(b[i]));
        }

        double typical = TypicalSize(scaled);
        Vectors.Scale(typical, balancedColumns, ColumnScale);
        bool changed = false;
        for (int i = 0; i < b.Length; i++)
        {
            // A bound far beyond the others is seldom active. Shrinking its row keeps it from pulling the start out to it.
            int g = groupOf[i];
            double far = 1e3 * typical;
            double factor = isInequality[i] && scaled[i] > far ? groupScale[g] * far / scaled[i] : groupScale[g];
            changed = changed || factor != matrixRowScale[i];
            matrixRowScale[i] = factor;
            RowScale[i] = factor > 0 ? factor / typical : Inverse(groupLargest[g], 0, geometric: false);
            scaled[i] = isOff[i] ? 1 : b[i] * RowScale[i];
        }

        return changed;
    }

    private void ScaleCost()
    {
        SparseMatrix p = original.P;
        double[] q = Scaled.Cost;
        for (int j = 0; j < q.Length; j++)
        {
            q[j] = (Math.Abs(original.Cost[j]) + (p[j, j] * ColumnScale[j])) * ColumnScale[j];
        }

        CostScale = TypicalSize(q);
        for (int j = 0, at = 0; j < q.Length; j++)
        {
            q[j] = original.Cost[j] * ColumnScale[j] / CostScale;
            for (; at < p.Starts[j + 1]; at++)
            {
                Scaled.P.Entries[at] = p.Entries[at] * (ColumnScale[p.Indices[at]] * ColumnScale[j]) / CostScale;
            }
        }
    }

    /// <summary>
    /// The mean of the nonzero magnitudes, each capped at a multiple of the median so that a few huge ones do not set it.
    /// </summary>
    private static double TypicalSize(ReadOnlySpan<double> values)
    {
        double peak = Vectors.MaxAbs(values), sum = 0;
        int count = 0, large = 0;
        foreach (double value in values)
        {
            sum += Math.Abs(value);
            count += value != 0 ? 1 : 0;
            large += Cap * Math.Abs(value) > 2 * peak ? 1 : 0;
        }

        // If most are that near the peak, so is the median, and the cap does not bite.
        return 2 * large > count ? sum / count : CappedMean(values);
    }

    private static double CappedMean(ReadOnlySpan<double> values)
    {
        const int Range = 100;
        Span<int> byExponent = stackalloc int[(2 * Range) + 1];
        int count = 0, median = 0;
        foreach (double value in values)
        {
            byExponent[Range + Math.Clamp(Math.ILogB(value), -Range, Range)] += value != 0 ? 1 : 0;
            count += value != 0 ? 1 : 0;
        }

        for (int below = byExponent[0]; 2 * below < count; below += byExponent[median])
        {
            median++;
        }

        double sum = 0, cap = Math.ScaleB(Cap, median - Range);
        foreach (double value in values)
        {
            sum += double.MinNative(Math.Abs(value), cap);
        }

        return count == 0 ? 1 : sum / count;
    }
}
