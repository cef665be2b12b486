using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;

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

        Array.Clear(residual);
        Array.Fill(terms, double.Epsilon);
        problem.A.AddProducts<One, Zero, One>([], [], [], z, residual, terms);
        for (int j = 0; j < terms.Length; j++)
        {
            residual[j] /= -terms[j];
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
            FindGradient();
            double slope = Vectors.Dot(gradient, gradient);
            Vectors.AddScaled(slope / before, direction, gradient, direction);
            FindImage();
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

    /// <summary>image = B·direction, with the gradient as scratch.</summary>
    private void FindImage()
    {
        Vectors.Multiply(weights, direction, gradient);
        Array.Clear(image);
        problem.A.TransposeMultiplyAdd(1, gradient, image);
        TensorPrimitives.Divide(image, terms, image);
    }

    /// <summary>gradient = Bᵀ·residual, with the image as scratch.</summary>
    private void FindGradient()
    {
        TensorPrimitives.Divide(residual, terms, image);
        Array.Clear(gradient);
        problem.A.MultiplyAdd(1, image, gradient);
        Vectors.Multiply(weights, gradient, gradient);
    }
}
