using Dikin.Dense;
using Dikin.Saddle;

namespace Dikin.Applications;

/// <summary>
/// Coordinates x = origin + Tξ in which a polytope is round: it is Aξ ≤ 1, with orthonormal columns in A, and 0 is near its
/// analytic centre. However stretched or far away the polytope is, the method then meets a well-scaled problem.
/// </summary>
internal sealed class PolytopeFrame
{
    private const double Parallel = 1e-13;
    private const int MostSteps = 1000;

    private readonly DenseMatrix facets, factor;
    private readonly double[] sides, units;

    public PolytopeFrame(DenseMatrix a, double[] b)
    {
        int n = a.Columns;
        units = new double[n];
        Origin = new double[n];
        Transform = DenseMatrix.Identity(n);
        factor = new DenseMatrix(n, n);
        int[] kept = [.. Enumerable.Range(0, a.Rows).Where(i => Enumerable.Range(0, n).Any(j => a[i, j] != 0))];
        Kind = Enumerable.Range(0, a.Rows).Except(kept).Any(i => b[i] < 0) ? PolytopeKind.Empty : PolytopeKind.Unknown;
        facets = new DenseMatrix(kept.Length, n);
        sides = Array.ConvertAll(kept, i => b[i]);
        for (int j = 0; j < n; j++)
        {
            for (int k = 0; k < kept.Length; k++)
            {
                facets[k, j] = a[kept[k], j];
            }
        }

        // The units of neither a row nor a variable may decide what counts as parallel.
        NormalizeRows();
        for (int j = 0; j < n; j++)
        {
            units[j] = Vectors.MaxAbs(facets.Column(j)) is > 1e-300 and var largest ? Math.ScaleB(1, -Math.ILogB(largest)) : 1;
            Vectors.Scale(units[j], facets.Column(j), facets.Column(j));
        }

        NormalizeRows();
        Require.That(double.IsFinite(Vectors.MaxAbs(sides)), "A facet lies further from the origin than a number can tell.");
        Rows = facets.Copy();
    }

    public PolytopeKind Kind { get; private set; }

    public DenseMatrix Rows { get; }

    public double[] Origin { get; }

    public DenseMatrix Transform { get; }

    /// <summary>ln det T.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>Finds out what kind of polytope this is and, if it is solid, its frame.</summary>
    public void Locate(SaddleRun run)
    {
        InteriorPoint.Guess(facets, sides, run, Origin);
        Kind = Kind == PolytopeKind.Empty ? Kind : InteriorPoint.Find(facets, sides, run, Origin);
        if (Kind != PolytopeKind.Solid)
        {
            return;
        }

        Kind =
            Rows.Rows <= Rows.Columns || facets.Copy().Orthonormalize(factor) < Parallel ? PolytopeKind.Unbounded : Centre(run);
        Vectors.Multiply(Origin, units, Origin);
        Transform.ScaleRows(units, Transform);
        LogDeterminant += units.Sum(Math.Log);
    }

    /// <summary>Newton's method on the barrier. A decrement below 1 proves that the polytope is bounded.</summary>
    private PolytopeKind Centre(SaddleRun run)
    {
        const double Centred = 0.2;
        (int m, int n) = (Rows.Rows, Rows.Columns);
        double[] slack = [.. sides], ones = [.. Enumerable.Repeat(1.0, m)], rise = new double[m], step = new double[n],
            move = new double[n];
        facets.MultiplyAdd(-1, Op.None, Origin, slack);
        for (int steps = 0; steps < MostSteps && run.Interrupted is null; steps++)
        {
            Rows.ScaleRows(Array.ConvertAll(slack, s => 1 / s), Rows);
            if (Rows.Orthonormalize(factor) == 0)
            {
                break;
            }

            run.Kernels.SolveRight(factor, Op.Transpose, Transform);
            LogDeterminant -= factor.LogDeterminantOfFactored() / 2;
            Rows.Multiply(Op.Transpose, ones, step);
            if (Vectors.Norm(step) < Centred)
            {
                return PolytopeKind.Solid;
            }

            Transform.Multiply(Op.None, step, move);
            facets.Multiply(Op.None, move, rise);
            if (rise.Min() >= -Parallel * Vectors.Norm(move))
            {
                return PolytopeKind.Unbounded;
            }

            Rows.Multiply(Op.None, step, rise);
            double length = StepLength(rise);
            Vectors.AddScaled(-length, move, Origin);
            Vectors.AddScaled(length, rise, ones, slack);
        }

        return PolytopeKind.Unknown;
    }

    /// <summary>Roughly maximizes Σ ln(1 + α·riseᵢ).</summary>
    private static double StepLength(double[] rise)
    {
        const double Longest = 1e3;
        double length = 1 / (1 + Vectors.Norm(rise));
        while (length < Longest
            && rise.Sum(r => 1 + (1.5 * length * r) > 0.1 ? r / (1 + (1.5 * length * r)) : double.NegativeInfinity) > 0)
        {
            length *= 1.5;
        }

        return length;
    }

    private void NormalizeRows()
    {
        var row = new double[facets.Columns];
        for (int i = 0; i < facets.Rows; i++)
        {
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = facets[i, j];
            }

            // Powers of two change no digit, so a flat polytope stays exactly flat.
            int exponent = -Math.ILogB(Vectors.MaxAbs(row));
            sides[i] = Math.ScaleB(sides[i], exponent);
            for (int j = 0; j < row.Length; j++)
            {
                facets[i, j] = Math.ScaleB(row[j], exponent);
            }
        }
    }
}
