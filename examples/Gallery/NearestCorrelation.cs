using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Gallery.Tools;

namespace Gallery;

/// <summary>Correlations that were estimated pair by pair cannot all hold. This finds the nearest that can.</summary>
internal static class NearestCorrelation
{
    private static readonly double[,] Estimated =
    {
        { 1, 0.9, 0.7, -0.3, 0.2 },
        { 0.9, 1, -0.2, 0.4, 0.1 },
        { 0.7, -0.2, 1, 0.5, -0.6 },
        { -0.3, 0.4, 0.5, 1, 0.3 },
        { 0.2, 0.1, -0.6, 0.3, 1 },
    };

    public static Picture Run()
    {
        var model = new Model();
        AffineMatrix x = model.Symmetric("X", 5);
        MatrixConstraint semidefinite = model.Add(x >> 0);
        VectorConstraint unit = model.Add(Diag(x) == 1);
        model.Minimize(SumSquares(x - Estimated));
        CheckOptimal(model.Solve());

        // These conditions prove a projection: the gradient is a sum of the duals, and X and Z are complementary.
        double[,] z = semidefinite.Dual;
        Check(Norm((2 * (x - Estimated)) - z + Diag(unit.Dual)).Value < 1e-6);
        Check(Min(MinEigenvalue(x), MinEigenvalue(z)).Value > -1e-7 && Dot(z, x).Value < 1e-6);

        var picture = new Picture("The nearest correlation matrix has no negative eigenvalue", 3);
        picture.Heat($"estimated: least eigenvalue {MinEigenvalue(Estimated).Value:F2}", Estimated, 1);
        picture.Heat($"nearest: least eigenvalue {Math.Abs(MinEigenvalue(x).Value):F2}", x.Value, 1);
        picture.Heat("change", (x - Estimated).Value, 1);
        return picture;
    }
}
