using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Finds the units that a point calls for. Let W be the size of the objective's terms. A variable's unit should be at least
/// its value, and at most W over the terms of its column; a row's at least its terms, and at most W over its multiplier. The
/// point and its dual are then both at most 1. Within those bounds, the units stay as they are but for a common factor.
/// </summary>
internal sealed class PointUnits(Problem problem)
{
    /// <summary>A point this large no longer suits the units.</summary>
    public const double Outgrown = 1e5;

    private const double AxisSlack = 10;

    private readonly double[] multipliers = new double[problem.Rows], terms = new double[problem.Rows];

    /// <summary>The rows' factors, which are the inverses of their units.</summary>
    public double[] RowScale { get; } = new double[problem.Rows];

    public double[] ColumnScale { get; } = new double[problem.Variables];

    public double CostScale { get; private set; }

    /// <summary>
    /// The lesser of the user's unit and the data's, for each row in its new unit. A poor point can give lax units, so these
    /// go on setting the least size that an error is measured against.
    /// </summary>
    public double[] RowFloors { get; } = new double[problem.Rows];

    /// <summary>The same for the columns, times the cost's scale.</summary>
    public double[] ColumnFloors { get; } = new double[problem.Variables];

    /// <summary>The largest factor between a new unit and the old one; NaN if the point gives no units.</summary>
    public double Change { get; private set; }

    public void Find(Point point, Equilibration old)
    {
        SumTerms(point);
        double weighted = 0, total = 0;
        for (int j = 0; j < ColumnScale.Length; j++)
        {
            double size = Math.Abs(point.X[j]), weight = size * ColumnScale[j];
            weighted += weight > 0 ? weight * Math.Log(size / old.ColumnScale[j]) : 0;
            total += weight;
        }

        double common = total > 0 ? Math.Exp(weighted / total) : 1;
        Change = Ratio(CostScale, old.CostScale);
        for (int j = 0; j < ColumnScale.Length; j++)
        {
            ColumnScale[j] = Clamp(common * old.ColumnScale[j], Math.Abs(point.X[j]), CostScale / ColumnScale[j]);
            Change = Math.Max(Change, Ratio(ColumnScale[j], old.ColumnScale[j]));
        }

        int row = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            Range own = row..(row + cone.Dimension);
            cone.Symmetry.Envelope(terms.AsSpan(own), RowScale.AsSpan(own));
            cone.Symmetry.Envelope(point.Z.AsSpan(own), multipliers.AsSpan(own), dual: true);
            for (; row < own.End.Value; row++)
            {
                RowScale[row] = double.IsInfinity(problem.RightSide[row]) ? old.RowScale[row]
                    : 1 / Clamp(common / old.RowScale[row], RowScale[row], CostScale / multipliers[row]);
            }

            cone.Symmetry.Complete(RowScale.AsSpan(own));
        }

        for (int i = 0; i < RowScale.Length; i++)
        {
            Change = Math.Max(Change, Ratio(RowScale[i], old.RowScale[i]));
        }

        Change = double.IsFinite(Change) ? Change : double.NaN;
    }

    /// <summary>Restates the floors in the new units, as these take the old ones' place.</summary>
    public void CarryFloors(Equilibration old)
    {
        bool isFirst = old.Adopted is null;
        for (int i = 0; i < RowScale.Length; i++)
        {
            RowFloors[i] = (isFirst ? Math.Min(1, old.RowScale[i]) : RowFloors[i]) * RowScale[i] / old.RowScale[i];
        }

        for (int j = 0; j < ColumnScale.Length; j++)
        {
            double floor = isFirst ? Math.Min(old.CostScale, old.ColumnScale[j]) : ColumnFloors[j];
            ColumnFloors[j] = floor * ColumnScale[j] / old.ColumnScale[j];
        }
    }

    /// <summary>
    /// Whether each cone's axes have terms enough to bound its other entries. Where they rest on a residual alone, as in
    /// [0, x; x, y] ⪰ 0 with a huge y, these units would hide that the constraint fails.
    /// </summary>
    public bool IsSupported(Point point, Equilibration scaling, double negligible)
    {
        SumRowTerms(point);
        int row = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            cone.Symmetry.Complete(terms.AsSpan(row, cone.Dimension));
            for (int end = row + cone.Dimension; row < end; row++)
            {
                double size = cone.Symmetry.AxesBoundTheRest ? Math.Abs(point.S[row]) : 0;
                if (size > AxisSlack * terms[row] && size * scaling.RowScale[row] > negligible * RowFloors[row])
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static double Ratio(double a, double b) => Math.Max(a / b, b / a);

    /// <summary>Where terms cancel, the bounds cross, and both sides share the excess.</summary>
    private static double Clamp(double unit, double least, double most) =>
        least <= most ? Math.Clamp(unit, least, most) : Math.Sqrt(least) * Math.Sqrt(most);

    private void SumRowTerms(Point point)
    {
        SparseMatrix a = problem.A;
        TensorPrimitives.Abs(problem.B, terms);
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                terms[a.Indices[at]] += Math.Abs(a.Entries[at] * point.X[j]);
            }
        }
    }

    /// <summary>Finds W and the rows' terms, and leaves the columns' terms in <see cref="ColumnScale"/>.</summary>
    private void SumTerms(Point point)
    {
        SparseMatrix a = problem.A;
        double largest = 0, products = 0;
        SumRowTerms(point);
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            double size = Math.Abs(problem.Cost[j]) + Math.Abs(problem.P.ColumnDot(j, point.X));
            largest = Math.Max(largest, size * Math.Abs(point.X[j]));
            for (; at < a.Starts[j + 1]; at++)
            {
                size = Math.Max(size, Math.Abs(a.Entries[at] * point.Z[a.Indices[at]]));
            }

            ColumnScale[j] = size;
        }

        for (int i = 0; i < terms.Length; i++)
        {
            if (double.IsFinite(problem.RightSide[i]))
            {
                terms[i] = Math.Max(terms[i], Math.Abs(point.S[i]));
                largest = Math.Max(largest, Math.Abs(problem.RightSide[i] * point.Z[i]));
                products += point.S[i] * point.Z[i];
            }
        }

        CostScale = Math.Max(largest, products / Math.Max(1, terms.Length));
    }
}
