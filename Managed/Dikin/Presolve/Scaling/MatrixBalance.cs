using System.Runtime.CompilerServices;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>Finds factors for the rows and columns of A that bring its entries near 1. Rows that are off do not count.</summary>
internal sealed class MatrixBalance
{
    private const int GeometricPasses = 2, PeakPasses = 3;

    /// <summary>The passes undo a user's units, but stray small entries mislead them, so data this even go without.</summary>
    private const double EvenRatio = 10;

    /// <summary>A few passes cannot undo more than this, nor anything in a cone, so the logarithms are fitted first.</summary>
    private const double WildRatio = 1e5;

    private readonly Problem problem;
    private readonly LogarithmicFit fit;

    /// <summary>The rows that share a factor in the passes form a group.</summary>
    private readonly int[] groupOf;

    /// <summary>A row with one entry can always be scaled to 1, so it has no say in its column's factor.</summary>
    private readonly bool[] isBound;

    /// <summary>1 for a row that has a say, and 0 for a bound or a row that is off.</summary>
    private readonly double[] says;

    private readonly double[] groupScale, groupLargest, groupLeast, fittedColumns, magnitudes;

    /// <param name="problem">The problem, whose values may change.</param>
    /// <param name="scratch">A place for each entry of A, which every search overwrites.</param>
    /// <param name="fit">The first stage for wild data.</param>
    public MatrixBalance(Problem problem, double[] scratch, LogarithmicFit fit)
    {
        (this.problem, magnitudes, this.fit) = (problem, scratch, fit);
        groupOf = new int[problem.Rows];
        int row = 0, groups = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            for (int i = 0; i < cone.Dimension; i++)
            {
                groupOf[row++] = cone.IsSeparable || i == 0 ? groups++ : groups - 1;
            }
        }

        (groupScale, groupLargest, groupLeast) = (new double[groups], new double[groups], new double[groups]);
        foreach (int index in problem.A.Indices)
        {
            groupScale[groupOf[index]]++;
        }

        isBound = Array.ConvertAll(groupScale, count => count <= 1);
        Rows = new double[problem.Rows];
        says = new double[problem.Rows];
        (Columns, fittedColumns) = (new double[problem.Variables], new double[problem.Variables]);
    }

    /// <summary>0 for a constraint without entries.</summary>
    public double[] Rows { get; }

    public double[] Columns { get; }

    public void Find()
    {
        double ratio = PeakRatio(out double widerRatio);
        bool isWild = widerRatio > WildRatio;
        Array.Fill(Rows, 1);
        Array.Fill(Columns, 1);
        Array.Fill(fittedColumns, 1);
        if (isWild)
        {
            fit.Find(Rows, fittedColumns, magnitudes);
        }

        if (isWild || ratio > EvenRatio)
        {
            RunPasses();
        }

        Vectors.Multiply(fittedColumns, Columns, Columns);
        for (int i = 0; i < Rows.Length; i++)
        {
            Rows[i] = groupLargest[groupOf[i]] > 0 ? Rows[i] / groupLargest[groupOf[i]] : 0;
        }
    }

    private static double Inverse(double largest) => largest > 0 ? 1 / largest : 1;

    private static double InverseMean(double largest, double least) =>
        largest > 0 ? 1 / (Math.Sqrt(largest) * Math.Sqrt(double.MaxNative(least, 1e-8 * largest))) : 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Widen(int group, double size, double[] leasts, double[] largests)
    {
        if (size > 0)
        {
            leasts[group] = double.MinNative(leasts[group], size);
            largests[group] = double.MaxNative(largests[group], size);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Widen(ref (double Least, double Largest) range, double size)
    {
        if (size > 0)
        {
            range = (double.MinNative(range.Least, size), double.MaxNative(range.Largest, size));
        }
    }

    /// <summary>
    /// Finds each group's largest magnitude. Among those and the columns', returns the largest over the least; bounds do not
    /// count. The wider ratio also looks at the single rows of a cone, and at the diagonal of P.
    /// </summary>
    private double PeakRatio(out double widerRatio)
    {
        SparseMatrix a = problem.A;
        double[] b = problem.RightSide, rowPeaks = Rows;
        (double Least, double Largest) peaks = (double.PositiveInfinity, 0), curvatures = peaks;
        (int[] indices, double[] entries, double[] hasSay) = (a.Indices, a.Entries, says);
        for (int i = 0; i < b.Length; i++)
        {
            hasSay[i] = double.IsInfinity(b[i]) || isBound[groupOf[i]] ? 0 : 1;
        }

        Array.Clear(rowPeaks);
        Array.Clear(groupLargest);
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            double peak = 0;
            for (int end = a.Starts[j + 1]; at < end; at++)
            {
                int i = indices[at];
                double size = Math.Abs(entries[at]);
                rowPeaks[i] = double.MaxNative(rowPeaks[i], size);
                peak = double.MaxNative(peak, size * hasSay[i]);
            }

            Widen(ref peaks, peak);
            Widen(ref curvatures, problem.P.Entries.Length > 0 ? problem.P[j, j] : 0);
        }

        (double Least, double Largest) rows = peaks;
        for (int i = 0; i < rowPeaks.Length; i++)
        {
            ref double largest = ref groupLargest[groupOf[i]];
            largest = double.MaxNative(largest, double.IsInfinity(b[i]) ? 0 : rowPeaks[i]);
            Widen(ref rows, hasSay[i] * rowPeaks[i]);
        }

        for (int g = 0; g < groupLargest.Length; g++)
        {
            Widen(ref peaks, isBound[g] ? 0 : groupLargest[g]);
        }

        widerRatio = Math.Max(rows.Largest / rows.Least, Math.Sqrt(curvatures.Largest / curvatures.Least));
        return peaks.Largest / peaks.Least;
    }

    private void RunPasses()
    {
        SparseMatrix a = problem.A;
        double[] b = problem.RightSide, entries = a.Entries, factors = Rows, sizes = magnitudes;
        int[] rows = a.Indices;
        Array.Fill(groupScale, 1);
        ForgetGroups();
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            double column = fittedColumns[j];
            for (int end = a.Starts[j + 1]; at < end; at++)
            {
                int i = rows[at];
                sizes[at] = double.IsInfinity(b[i]) ? 0 : Math.Abs(entries[at]) * factors[i] * column;
                Widen(groupOf[i], sizes[at], groupLeast, groupLargest);
            }
        }

        for (int pass = 0; pass < GeometricPasses; pass++)
        {
            GeometricPass();
        }

        for (int pass = 0; pass < PeakPasses; pass++)
        {
            PeakPass();
        }
    }

    /// <summary>Moves the groups and then the columns towards a geometric mean of 1, and measures the groups of AD.</summary>
    private void GeometricPass()
    {
        int[] starts = problem.A.Starts, rows = problem.A.Indices, groups = groupOf;
        double[] sizes = magnitudes, scales = groupScale, leasts = groupLeast, largests = groupLargest;
        for (int g = 0; g < scales.Length; g++)
        {
            scales[g] = isBound[g] ? 0 : InverseMean(largests[g], leasts[g]);
        }

        ForgetGroups();
        for (int j = 0; j < Columns.Length; j++)
        {
            ReadOnlySpan<int> indices = rows.AsSpan(starts[j]..starts[j + 1]);
            ReadOnlySpan<double> entries = sizes.AsSpan(starts[j], indices.Length);
            (double Least, double Largest) range = (double.PositiveInfinity, 0);
            for (int k = 0; k < indices.Length; k++)
            {
                Widen(ref range, entries[k] * scales[groups[indices[k]]]);
            }

            double factor = Columns[j] = InverseMean(range.Largest, range.Least);
            for (int k = 0; k < indices.Length; k++)
            {
                Widen(groups[indices[k]], entries[k] * factor, leasts, largests);
            }
        }
    }

    /// <summary>Moves them halfway to a peak of 1 (Ruiz), and finds the peak of each group of AD.</summary>
    private void PeakPass()
    {
        int[] starts = problem.A.Starts, rows = problem.A.Indices, groups = groupOf;
        double[] sizes = magnitudes, scales = groupScale, largests = groupLargest;
        for (int g = 0; g < scales.Length; g++)
        {
            scales[g] = isBound[g] ? 0 : Math.Sqrt(Inverse(largests[g]) * scales[g]);
            largests[g] = 0;
        }

        for (int j = 0; j < Columns.Length; j++)
        {
            ReadOnlySpan<int> indices = rows.AsSpan(starts[j]..starts[j + 1]);
            ReadOnlySpan<double> entries = sizes.AsSpan(starts[j], indices.Length);
            double largest = 0;
            for (int k = 0; k < indices.Length; k++)
            {
                largest = double.MaxNative(largest, entries[k] * scales[groups[indices[k]]]);
            }

            double factor = Columns[j] = Math.Sqrt(Inverse(largest) * Columns[j]);
            for (int k = 0; k < indices.Length; k++)
            {
                ref double peak = ref largests[groups[indices[k]]];
                peak = double.MaxNative(peak, entries[k] * factor);
            }
        }
    }

    private void ForgetGroups()
    {
        Array.Clear(groupLargest);
        Array.Fill(groupLeast, double.PositiveInfinity);
    }
}
