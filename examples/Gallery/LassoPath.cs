using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Gallery.Tools;

namespace Gallery;

/// <summary>The lasso's coefficients as its penalty falls, each solve starting from the last.</summary>
internal static class LassoPath
{
    private const int Samples = 40, Features = 20, Steps = 41;

    public static Picture Run()
    {
        var random = new Random(1);
        double[] truth = [2, -1.5, 1, -0.6, .. new double[Features - 4]];
        double[,] a = Tabulate(Samples, Features, (_, _) => random.Normal());
        double[] b = Tabulate(Samples, i => truth.Select((entry, j) => a[i, j] * entry).Sum() + (0.7 * random.Normal()));

        var model = new Model();
        AffineVector x = model.Vector("x", Features);
        Parameter penalty = model.Parameter("penalty", 1);
        AffineVector residual = b - (a * x);
        model.Minimize((SumSquares(residual) / (2 * Samples)) + (penalty * Norm(x, 1)));

        double[] exponents = Tabulate(Steps, k => 0.5 - (2.5 * k / (Steps - 1)));
        List<double[]> path = [];
        foreach (double exponent in exponents)
        {
            penalty.Value = Math.Pow(10, exponent);
            CheckOptimal(model.SolveWarm());
            path.Add(x.Value);

            // No feature correlates with the residual by more than the penalty, and those in use do so by just that.
            AffineVector correlation = residual * a / Samples;
            Check(Max(Abs(correlation)).Value < 1.001 * penalty.Value);
            Check(Math.Abs(Dot(x.Value, correlation).Value - (penalty * Norm(x, 1)).Value) < 1e-5);
        }

        var picture = new Picture("As the lasso's penalty falls, the four true features enter before the sixteen others");
        Check(path.Exists(point => point.Select(entry => Math.Abs(entry) > 1e-3).SequenceEqual(truth.Select(t => t != 0))));
        Panel panel = picture.Plot("coefficients; dots are the true values", "log10 of the penalty", (-2.05, 0.5), (-2, 2.5));
        for (int j = Features - 1; j >= 0; j--)
        {
            string colour = truth[j] != 0 ? Picture.Colours[j] : Picture.Grey;
            panel.Line(exponents.Zip(path, (exponent, point) => (exponent, point[j])), colour, truth[j] != 0 ? 2 : 1);
            panel.Dot((-2.03, truth[j]), colour);
        }

        return picture;
    }
}
