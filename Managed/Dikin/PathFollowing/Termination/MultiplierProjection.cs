using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.PathFollowing;

/// <summary>
/// Brings multipliers to Aᵀz = 0 by the least relative change of those on linear rows. The loop's rounding is absolute, so it
/// swamps the equations with small terms, which hold the whole contradiction when dependent rows carry large multipliers.
/// </summary>
internal sealed class MultiplierProjection(Problem problem)
{
    /// <summary>Each round weighs the entries anew, so those that must vanish stop mattering.</summary>
    private const int Rounds = 6;

    /// <summary>The steps of one round, which cost about as much as a few iterations of the loop.</summary>
    private const int MostSteps = 200;

    private const double Rounding = 1e-16;

    private readonly double[] weights = new double[problem.Rows], change = new double[problem.Rows];
    private readonly double[] gradient = new double[problem.Rows], direction = new double[problem.Rows];
    private readonly double[] terms = new double[problem.Variables], residual = new double[problem.Variables];
    private readonly double[] image = new double[problem.Variables];

    public void Apply(double[] z)
    {
        for (int round = 0; round < Rounds; round++)
        {
            Weigh(z);
            FindChange();
            int row = 0;
            foreach (Cone cone in problem.ConeArray)
            {
                for (int end = row + cone.Dimension; row < end; row++)
                {
                    double moved = z[row] + (weights[row] * change[row]);
                    z[row] = cone.IsSeparable && !cone.IsEquality ? Math.Max(0, moved) : moved;
                }
            }
        }
    }

    /// <summary>Sets up B = diag(terms)⁻¹ Aᵀ diag(weights), and the equations' relative errors.</summary>
    private void Weigh(double[] z)
    {
        int row = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            for (int end = row + cone.Dimension; row < end; row++)
            {
                weights[row] = cone.IsSeparable ? Math.Abs(z[row]) : 0;
            }
        }

        SparseMatrix a = problem.A;
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            double sum = 0, size = double.Epsilon;
            for (; at < a.Starts[j + 1]; at++)
            {
                sum += a.Entries[at] * z[a.Indices[at]];
                size += Math.Abs(a.Entries[at] * z[a.Indices[at]]);
            }

            terms[j] = size;
            residual[j] = -sum / size;
        }
    }

    /// <summary>The least change with B·change = residual, by conjugate gradients on the normal equations.</summary>
    private void FindChange()
    {
        Array.Clear(change);
        Array.Clear(direction);
        double before = 1;
        for (int step = 0; step < MostSteps && Vectors.MaxAbs(residual) > Rounding; step++)
        {
            MultiplyTransposed(residual, gradient);
            double slope = Vectors.Dot(gradient, gradient);
            Vectors.AddScaled(slope / before, direction, gradient, direction);
            Multiply(direction, image);
            double length = slope / Vectors.Dot(image, image);
            if (!double.IsFinite(length))
            {
                return;
            }

            Vectors.AddScaled(length, direction, change);
            Vectors.AddScaled(-length, image, residual);
            before = slope;
        }
    }

    private void Multiply(double[] byRow, double[] byColumn)
    {
        SparseMatrix a = problem.A;
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            double sum = 0;
            for (; at < a.Starts[j + 1]; at++)
            {
                sum += a.Entries[at] * weights[a.Indices[at]] * byRow[a.Indices[at]];
            }

            byColumn[j] = sum / terms[j];
        }
    }

    private void MultiplyTransposed(double[] byColumn, double[] byRow)
    {
        SparseMatrix a = problem.A;
        Array.Clear(byRow);
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                byRow[a.Indices[at]] += a.Entries[at] * weights[a.Indices[at]] / terms[j] * byColumn[j];
            }
        }
    }
}
