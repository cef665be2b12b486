using System.Numerics;
using System.Runtime.InteropServices;

namespace Dikin.Subgradient;

/// <summary>
/// Solves φ(λ) = Σ 1/(λ + dᵢ) = 1 for depths d ≥ 0 of which one is 0, so that the root lies in [1, n]. The terms of the sum are
/// the barrier projection onto the simplex.
/// </summary>
internal static class SimplexRoot
{
    /// <summary>Moves <paramref name="root"/> to the root, and leaves the terms there, scaled to a sum of 1.</summary>
    public static bool Solve(ReadOnlySpan<double> depths, ref double root, Span<double> terms)
    {
        const int MostSteps = 100;
        const double Accuracy = 1e-11;
        for (int step = 0; step < MostSteps; step++)
        {
            (double sum, double squares) = Evaluate(depths, root, terms);
            if (Math.Abs(sum - 1) <= Accuracy)
            {
                Dense.Vectors.Scale(1 / sum, terms, terms);
                return true;
            }

            root = Next(root, sum, squares);
        }

        root = 1;
        return false;
    }

    /// <summary>
    /// Newton's step on the concave 1/φ. From the left it is longer than that on φ and still short of the root, so Nesterov's
    /// bound on the number of steps holds. From the right it lands on the left.
    /// </summary>
    public static double Next(double root, double sum, double squares) => Math.Max(1, root + ((sum - 1) * sum / squares));

    /// <summary>φ and -φ'.</summary>
    public static (double Sum, double Squares) Evaluate(ReadOnlySpan<double> depths, double root, Span<double> terms)
    {
        ReadOnlySpan<Vector<double>> source = MemoryMarshal.Cast<double, Vector<double>>(depths);
        Span<Vector<double>> target = MemoryMarshal.Cast<double, Vector<double>>(terms);
        Vector<double> shift = new(root), sums = default, squareSums = default;
        for (int i = 0; i < source.Length; i++)
        {
            Vector<double> term = target[i] = Vector<double>.One / (shift + source[i]);
            sums += term;
            squareSums += term * term;
        }

        double sum = Vector.Sum(sums), squares = Vector.Sum(squareSums);
        for (int i = source.Length * Vector<double>.Count; i < depths.Length; i++)
        {
            double term = terms[i] = 1 / (root + depths[i]);
            sum += term;
            squares += term * term;
        }

        return (sum, squares);
    }
}
