using Dikin.ActiveSet;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Tests.ActiveSet;

internal static unsafe class QuickCheck
{
    /// <summary>The active-set method's figures for a point, and the slacks that it gives the point.</summary>
    public static Verification Of(Problem problem, double[] x, double[] z, out double[] s)
    {
        using var arena = new Arena(isBorrowed: true);
        var layout = new Layout(problem, Simd256.Count);
        var residuals = new Residuals<Simd256>(arena, problem, layout);
        double* point = arena.Zeros(layout.Length);
        x.CopyTo(new Span<double>(point, x.Length));
        layout.PlaceRows(z, point);
        residuals.LoadMatrices();
        residuals.LoadVectors();
        residuals.Check(point, accuracy: 0, out Verification check);
        s = new double[z.Length];
        layout.TakeRows(residuals.Slack, s);
        return check;
    }
}
