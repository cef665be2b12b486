using System.Runtime.CompilerServices;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Kkt;

/// <summary>
/// What is added to each pivot of the Newton system. An empty diagonal needs about √ε, since eliminating it first multiplies
/// rounding errors by the inverse. But the true pivots fall to μ, and what exceeds them slows the method, so all amounts
/// follow μ down.
/// </summary>
internal readonly record struct Regularization(double FreeVariable, double HeldVariable, double Equality, double Inequality)
{
    /// <summary>For an empty diagonal: √ε at first, and never so little that eliminating it leaves no digits.</summary>
    public const double MostEmpty = 1e-8, LeastEmpty = 1e-12;

    /// <summary>The other pivots are positive already, so their amount stays far below μ.</summary>
    public const double MostOther = 1e-10, OtherPerMu = 1e-6;

    /// <summary>
    /// A variable between its bounds has a pivot that falls with μ. Its inverse enters the rows, and the rounding of that would
    /// swamp the pivots of degenerate rows, which no refinement repairs.
    /// </summary>
    private const double LeastHeld = 1e-11;

    public static Regularization At(Point point, double tau, double mu)
    {
        // The size of z over that of x keeps the amounts in proportion as τ falls to 0.
        double x = tau + RootMeanSquare(point.X), z = tau + RootMeanSquare(point.Z), balance = z / x;
        mu /= x * z;
        double empty = Math.Clamp(mu, LeastEmpty, MostEmpty), other = Math.Min(MostOther, OtherPerMu * mu);
        return new(empty * balance, Math.Max(LeastHeld, other) * balance, empty / balance, other / balance);
    }

    public Regularization Times((double Variables, double Rows) factors) => new(
        FreeVariable * factors.Variables, HeldVariable * factors.Variables, Equality * factors.Rows, Inequality * factors.Rows);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(Unknown kind) => kind <= Unknown.HeldVariable
        ? kind == Unknown.FreeVariable ? FreeVariable : HeldVariable
        : kind == Unknown.Equality ? Equality : Inequality;

    private static double RootMeanSquare(double[] v) => Vectors.Norm(v) / Math.Sqrt(v.Length + 1);
}
