using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Scales rows, columns, right side and cost to about 1: Ã = MEAD, b̃ = MEb, q̃ = Dq/c and P̃ = DPD/c. The diagonal E keeps to
/// each cone's <see cref="ConeSymmetry"/>, and M is the <see cref="RowMixing"/>. A row with an infinite bound becomes 0 ≤ 1.
/// </summary>
internal sealed class Equilibration
{
    private const double Cap = 100;

    /// <summary>A bound this far beyond the others is seldom active. Shrinking its row keeps the start away from it.</summary>
    private const double Far = 1e3;

    private readonly Problem original;
    private readonly MatrixBalance balance;
    private readonly RowMixing mixing;
    private readonly bool[] isOff;

    /// <summary>Whether the scaled A is the balanced one, which a new right side then leaves as it is.</summary>
    private bool isBalanced;

    public Equilibration(Problem original)
    {
        this.original = original;
        (int n, int m) = (original.Variables, original.Rows);
        mixing = new RowMixing(original);
        (ColumnScale, RowScale) = (new double[n], new double[m]);
        isOff = new bool[m];
        Cone[] cones = Array.ConvertAll(original.ConeArray, cone => cone.Symmetry.AfterMixing(cone));
        Scaled = new Problem(original.P.CopyValues(), new double[n], mixing.Matrix, new double[m], cones, 0);
        balance = new MatrixBalance(original, mixing.Matrix.Entries, new LogarithmicFit(original, RowScale, Scaled.RightSide));
    }

    public Problem Original => original;

    /// <summary>The scaled problem, without the constant; filled by <see cref="Load"/>.</summary>
    public Problem Scaled { get; }

    /// <summary>D, with x = Dx̃.</summary>
    public double[] ColumnScale { get; }

    /// <summary>E, with s = E⁻¹s̃ and z = cEz̃ but for the mixing.</summary>
    public double[] RowScale { get; }

    /// <summary>c, the original's objective over the scaled one.</summary>
    public double CostScale { get; private set; }

    /// <summary>The units that replace those from the data; null if none do.</summary>
    public PointUnits? Adopted { get; private set; }

    /// <summary>The user's 1, or the size of the objective with every scaled variable at 1 if that is less.</summary>
    public double LeastUnit => Math.Min(1, CostScale * Math.Max(1, ColumnScale.Length));

    /// <summary>A further factor on P̃; 1 unless <see cref="Isolate"/> has set it.</summary>
    public double Stiffening { get; private set; }

    /// <summary>Scales the original's current values. The balance of rows and columns is kept if A has not changed.</summary>
    public void Load(bool matrixChanged = true)
    {
        for (int i = 0; i < isOff.Length; i++)
        {
            matrixChanged |= isOff[i] != double.IsInfinity(original.RightSide[i]);
            isOff[i] = double.IsInfinity(original.RightSide[i]);
        }

        if (matrixChanged)
        {
            balance.Find();
        }

        bool keepsBalance = FindRowScale();
        double[] sizes = Scaled.Cost;
        for (int j = 0; j < sizes.Length; j++)
        {
            sizes[j] = (Math.Abs(original.Cost[j]) + (original.P[j, j] * ColumnScale[j])) * ColumnScale[j];
        }

        CostScale = TypicalSize(sizes);
        matrixChanged |= !isBalanced || !keepsBalance;
        isBalanced = keepsBalance;
        Adopted = null;
        Apply(matrixChanged);
    }

    /// <summary>Until the next load, scales by the given units.</summary>
    public void Adopt(PointUnits units)
    {
        units.CarryFloors(this);
        Adopted = units;
        units.RowScale.CopyTo(RowScale, 0);
        units.ColumnScale.CopyTo(ColumnScale, 0);
        CostScale = units.CostScale;
        isBalanced = false;
        Apply(withMatrix: true);
    }

    /// <summary>Writes the scaled problem from the factors.</summary>
    public void Apply(bool withMatrix)
    {
        (SparseMatrix a, SparseMatrix p) = (original.A, original.P);
        for (int i = 0; i < isOff.Length; i++)
        {
            Scaled.RightSide[i] = isOff[i] ? 1 : original.RightSide[i] * RowScale[i];
        }

        mixing.Load(RowScale, Scaled.RightSide);
        Stiffening = 1;
        for (int j = 0, at = 0; j < p.Columns; j++)
        {
            Scaled.Cost[j] = original.Cost[j] * ColumnScale[j] / CostScale;
            for (; at < p.Starts[j + 1]; at++)
            {
                Scaled.P.Entries[at] = p.Entries[at] * (ColumnScale[p.Indices[at]] * ColumnScale[j]) / CostScale;
            }
        }

        if (withMatrix)
        {
            // The right side's size cancels, and is left out so that no bit of A depends on an earlier one.
            (double[] rows, double[] columns) = isBalanced ? (balance.Rows, balance.Columns) : (RowScale, ColumnScale);
            (int[] indices, double[] entries, double[] scaled) = (a.Indices, a.Entries, Scaled.A.Entries);
            for (int j = 0, at = 0; j < a.Columns; j++)
            {
                double column = columns[j];
                for (int end = a.Starts[j + 1]; at < end; at++)
                {
                    int i = indices[at];
                    scaled[at] = isOff[i] ? 0 : entries[at] * rows[i] * column;
                }
            }

            mixing.MixMatrix();
        }
    }

    /// <summary>
    /// Until <see cref="Apply"/>, leaves only the data that one kind of certificate involves. The other side is then plainly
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

        mixing.Mix(scaled, back: false);
    }

    /// <summary>Applies M to a point whose rows are scaled already.</summary>
    public void Mix(Point point) => mixing.Mix(point, back: false);

    /// <summary>Applies M to one cone's part of a slack, which starts at the given row.</summary>
    public void MixSlack(int row, Span<double> slack) => mixing.MixSlack(row, slack);

    /// <summary>Maps factor times a point of the scaled problem to the original.</summary>
    public void Restore(Point scaled, double factor, Point result)
    {
        result.CopyFrom(scaled);
        mixing.Mix(result, back: true);
        for (int j = 0; j < ColumnScale.Length; j++)
        {
            result.X[j] *= factor * ColumnScale[j];
        }

        for (int i = 0; i < RowScale.Length; i++)
        {
            result.S[i] = isOff[i] ? double.PositiveInfinity : factor * result.S[i] / RowScale[i];
            result.Z[i] = isOff[i] ? 0 : factor * result.Z[i] * RowScale[i] * CostScale;
        }
    }

    /// <summary>Brings the right side to about 1. False if a row of A then has another factor than its balanced one.</summary>
    private bool FindRowScale()
    {
        double[] b = original.RightSide, scaled = Scaled.RightSide, factors = balance.Rows;
        for (int i = 0; i < b.Length; i++)
        {
            scaled[i] = factors[i] == 0 ? 0 : b[i] * factors[i];
        }

        double typical = TypicalSize(scaled);
        Vectors.Scale(typical, balance.Columns, ColumnScale);
        Vectors.Scale(1 / typical, factors, RowScale);
        bool keepsBalance = true;
        int first = 0;
        foreach (Cone cone in original.ConeArray)
        {
            for (int i = first, end = first + cone.Dimension, group = cone.IsSeparable ? 1 : cone.Dimension; i < end; i += group)
            {
                if (factors[i] == 0)
                {
                    double side = isOff[i] ? 0 : Vectors.MaxAbs(b.AsSpan(i, group));
                    RowScale.AsSpan(i, group).Fill(side > 0 ? 1 / side : 1);
                }
                else if (scaled[i] > Far * typical && cone.IsOrthant)
                {
                    RowScale[i] = Far / b[i];
                    keepsBalance = false;
                }
            }

            first += cone.Dimension;
        }

        return keepsBalance;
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
