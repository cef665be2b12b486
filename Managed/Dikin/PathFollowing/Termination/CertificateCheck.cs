using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.PathFollowing;

/// <summary>
/// Tests a certificate in a way that no choice of units can sway: each equation must hold relative to its own terms. A vector
/// that only shows the solutions to be large fails that somewhere. A true certificate fails it too, in the equations whose
/// terms are all on their way to 0, so the terms of a failing equation are set to 0. What is left must still be a contradiction.
/// </summary>
internal sealed class CertificateCheck(Problem problem, double[] rowScale)
{
    /// <summary>Clearing spreads along a chain of equations, and one that is this long is not believed.</summary>
    private const int MostRounds = 50;

    /// <summary>An error this small is rounding, however slight the contradiction.</summary>
    private const double Rounding = 1e-15;

    /// <summary>Beside a slight contradiction, errors may reach the first if they stay below that share of it.</summary>
    private const double Attainable = 1e-13, SlightShare = 1e-4;

    private readonly double[] sizes = new double[problem.Rows], errors = new double[problem.Rows];

    /// <summary>Whether the point, once it is cleared of what vanishes, proves the claim about the problem.</summary>
    public bool TryPurify(Status claim, Point point, double tolerance)
    {
        bool primal = claim == Status.PrimalInfeasible;
        for (int round = 0; round < MostRounds; round++)
        {
            FindSizes(primal ? point.Z : point.S, dual: primal, tolerance);
            double margin = primal ? Margin(problem.RightSide, point.Z, sizes) : Margin(problem.Cost, point.X, point.X);
            if (!(margin > Attainable))
            {
                return false;
            }

            double allowed = Math.Max(tolerance * margin, Math.Clamp(SlightShare * margin, Rounding, Attainable));
            if (!(primal ? TryClearMultipliers(point.Z, allowed) : TryClearRay(point.X, point.S, allowed)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The contradiction as a share of its terms.</summary>
    private static double Margin(double[] data, double[] vector, double[] envelope)
    {
        double value = 0, terms = 0;
        for (int i = 0; i < data.Length; i++)
        {
            value -= vector[i] == 0 ? 0 : data[i] * vector[i];
            terms += vector[i] == 0 ? 0 : Math.Abs(data[i] * envelope[i]);
        }

        return value / terms;
    }

    private static bool Fails(SparseMatrix matrix, int j, double[] vector, double[] envelope, double allowed)
    {
        double error = 0, terms = 0;
        for (int at = matrix.Starts[j]; at < matrix.Starts[j + 1]; at++)
        {
            error += matrix.Entries[at] * vector[matrix.Indices[at]];
            terms += Math.Abs(matrix.Entries[at] * envelope[matrix.Indices[at]]);
        }

        return Math.Abs(error) > allowed * terms;
    }

    private void FindSizes(double[] vector, bool dual, double tolerance)
    {
        int row = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            Range own = row..(row += cone.Dimension);
            if (!cone.Symmetry.SurvivesUnmixing(vector.AsSpan(own), tolerance))
            {
                cone.Symmetry.Clear(vector.AsSpan(own), cone.Dimension, rowScale.AsSpan(own), dual);
            }

            cone.Symmetry.Envelope(vector.AsSpan(own), sizes.AsSpan(own), dual);
        }
    }

    /// <summary>Clears the terms of each column that fails Aᵀz = 0. False if none does.</summary>
    private bool TryClearMultipliers(double[] z, double allowed)
    {
        SparseMatrix a = problem.A;
        Array.Clear(errors);
        for (int j = 0; j < a.Columns; j++)
        {
            for (int at = a.Starts[j], end = Fails(a, j, z, sizes, allowed) ? a.Starts[j + 1] : 0; at < end; at++)
            {
                errors[a.Indices[at]] += Math.Abs(a.Entries[at]);
            }
        }

        return TryClearMarked(z, dual: true);
    }

    /// <summary>Clears the terms of each row that fails Ax + s = 0 or Px = 0. False if none does.</summary>
    private bool TryClearRay(double[] x, double[] s, double allowed)
    {
        (SparseMatrix a, SparseMatrix p) = (problem.A, problem.P);
        s.CopyTo(errors, 0);
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                errors[a.Indices[at]] += a.Entries[at] * x[j];
                sizes[a.Indices[at]] += Math.Abs(a.Entries[at] * x[j]);
            }
        }

        for (int i = 0; i < errors.Length; i++)
        {
            errors[i] = Math.Abs(errors[i]) > allowed * sizes[i] ? 1 : 0;
        }

        bool anyCurved = false;
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                x[j] = errors[a.Indices[at]] * a.Entries[at] != 0 ? 0 : x[j];
            }

            for (int k = p.Starts[j], end = Fails(p, j, x, x, allowed) ? p.Starts[j + 1] : 0; k < end; k++)
            {
                x[p.Indices[k]] = p.Entries[k] != 0 ? 0 : x[p.Indices[k]];
                anyCurved = true;
            }
        }

        return TryClearMarked(s, dual: false) || anyCurved;
    }

    /// <summary>Clears the rows whose error is not 0. False if there are none.</summary>
    private bool TryClearMarked(double[] vector, bool dual)
    {
        int row = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            Range own = row..(row + cone.Dimension);
            for (int first = row; row < own.End.Value; row++)
            {
                if (errors[row] != 0 && vector[row] != 0)
                {
                    cone.Symmetry.Clear(vector.AsSpan(own), row - first, rowScale.AsSpan(own), dual);
                }
            }
        }

        return errors.AsSpan().ContainsAnyExcept(0.0);
    }
}
