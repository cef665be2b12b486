using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Finds the units in which the logarithms of all the data are least in the mean square (Curtis and Reid), among those that
/// keep the cones. The right side counts as a column, and the cost and the root of P's diagonal as rows. The result does not
/// depend on the units that the problem came in.
/// </summary>
/// <param name="problem">The problem, whose values may change.</param>
/// <param name="targets">Scratch with a place for each row.</param>
/// <param name="weights">More of the same.</param>
internal sealed class LogarithmicFit(Problem problem, double[] targets, double[] weights)
{
    private const int MostSweeps = 60;

    /// <summary>A change of the logarithms this small no longer matters.</summary>
    private const double Settled = 0.05;

    private readonly double[] logSides = new double[problem.Rows];
    private readonly double[] logCosts = new double[problem.Variables], logRoots = new double[problem.Variables];
    private double ofRightSide, ofCost, ofCurvature;

    /// <summary>Writes the factors of the rows and the columns. The scratch needs a place for each entry of A.</summary>
    public void Find(double[] rows, double[] columns, double[] scratch)
    {
        SparseMatrix a = problem.A;
        for (int at = 0; at < a.Entries.Length; at++)
        {
            scratch[at] = double.IsInfinity(problem.RightSide[a.Indices[at]]) ? double.NaN : Log(a.Entries[at]);
        }

        for (int i = 0; i < rows.Length; i++)
        {
            logSides[i] = Log(problem.RightSide[i]);
        }

        for (int j = 0; j < columns.Length; j++)
        {
            logCosts[j] = Log(problem.Cost[j]);
            logRoots[j] = Log(problem.P[j, j]) / 2;
        }

        Array.Clear(rows);
        Array.Clear(columns);
        ofRightSide = ofCost = ofCurvature = 0;
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            FitRows(rows, columns, scratch);
            if (FitColumns(rows, columns, scratch) < Settled && sweep > 2)
            {
                break;
            }
        }

        TensorPrimitives.Exp(rows, rows);
        TensorPrimitives.Exp(columns, columns);
    }

    /// <summary>NaN for an entry that says nothing about units.</summary>
    private static double Log(double entry) => entry != 0 && double.IsFinite(entry) ? Math.Log(Math.Abs(entry)) : double.NaN;

    private static void Add(ref double sum, ref double count, double log)
    {
        if (!double.IsNaN(log))
        {
            (sum, count) = (sum - log, count + 1);
        }
    }

    private static double Mean(double sum, double count, double otherwise) => count > 0 ? sum / count : otherwise;

    private void FitRows(double[] rows, double[] columns, double[] logs)
    {
        SparseMatrix a = problem.A;
        Array.Clear(targets);
        Array.Clear(weights);
        double cost = 0, costs = 0, curvature = 0, curvatures = 0;
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                Add(ref targets[a.Indices[at]], ref weights[a.Indices[at]], logs[at] + columns[j]);
            }

            Add(ref cost, ref costs, logCosts[j] + columns[j]);
            Add(ref curvature, ref curvatures, logRoots[j] + columns[j]);
        }

        (ofCost, ofCurvature) = (Mean(cost, costs, 0), Mean(curvature, curvatures, 0));
        for (int i = 0; i < rows.Length; i++)
        {
            Add(ref targets[i], ref weights[i], logSides[i] + ofRightSide);
            targets[i] = Mean(targets[i], weights[i], rows[i]);
        }

        int row = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            Range own = row..(row += cone.Dimension);
            cone.Symmetry.Fit(targets.AsSpan(own), weights.AsSpan(own), rows.AsSpan(own));
        }
    }

    /// <summary>Returns the largest change.</summary>
    private double FitColumns(double[] rows, double[] columns, double[] logs)
    {
        SparseMatrix a = problem.A;
        double side = 0, sides = 0, change = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            Add(ref side, ref sides, logSides[i] + rows[i]);
        }

        ofRightSide = Mean(side, sides, 0);
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            double sum = 0, count = 0, before = columns[j];
            for (; at < a.Starts[j + 1]; at++)
            {
                Add(ref sum, ref count, logs[at] + rows[a.Indices[at]]);
            }

            Add(ref sum, ref count, logCosts[j] + ofCost);
            Add(ref sum, ref count, logRoots[j] + ofCurvature);
            columns[j] = Mean(sum, count, 0);
            change = Math.Max(change, Math.Abs(columns[j] - before));
        }

        return change;
    }
}
