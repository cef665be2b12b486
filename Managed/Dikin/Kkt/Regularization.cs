using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Kkt;

/// <summary>
/// What is added to each pivot of the Newton system. An empty diagonal needs about √ε, since eliminating it first multiplies
/// rounding errors by the inverse. But the true pivots fall to μ, and what exceeds them slows the method, so both amounts
/// follow μ down.
/// </summary>
/// <param name="Empty">For free variables and equalities.</param>
/// <param name="Other">For the rest.</param>
/// <param name="Balance">The size of z over that of x, which keeps the amounts in proportion as τ falls to 0.</param>
internal readonly record struct Regularization(double Empty, double Other, double Balance)
{
    public static Regularization At(Point point, double tau, double mu)
    {
        double x = tau + (Vectors.Norm(point.X) / Math.Sqrt(point.X.Length + 1)), z = tau + (Vectors.Norm(point.Z) / Math.Sqrt(point.Z.Length + 1));
        mu /= x * z;
        return new(Math.Clamp(mu, 1e-12, 1e-8), Math.Min(1e-10, 1e-6 * mu), z / x);
    }

    public double Of(Unknown kind) =>
        (kind is Unknown.FreeVariable or Unknown.Equality ? Empty : Other) * (kind <= Unknown.HeldVariable ? Balance : 1 / Balance);
}
