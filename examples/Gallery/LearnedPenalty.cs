using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Gallery.Tools;

namespace Gallery;

/// <summary>A smoother's penalty is learned by gradient descent on the error at points that the fit has not seen.</summary>
internal static class LearnedPenalty
{
    private const int N = 121, Steps = 20;
    private const double Rate = 15;

    public static Picture Run()
    {
        var random = new Random(1);
        double[] data = Tabulate(N, i => Math.Sin(i / 9.0) + (0.3 * random.Normal()));
        int[] training = Tabulate((N + 1) / 2, k => 2 * k), heldOut = Tabulate(N / 2, k => (2 * k) + 1);

        var model = new Model();
        AffineVector x = model.Vector("x", N);
        Parameter penalty = model.Parameter("penalty", 1);
        model.Minimize(Sum(Huber((x - data)[training])) + (penalty * SumSquares(x[2..] - (2 * x[1..^1]) + x[..^2])));
        Convex error = SumSquares((x - data)[heldOut]) / heldOut.Length;

        // The descent is in the penalty's exponent, which keeps the penalty positive.
        List<(double Exponent, double Error)> descent = [];
        List<double[]> fits = [];
        for (double exponent = 3.9; descent.Count < Steps;)
        {
            double difference = (ErrorAt(exponent + 0.01) - ErrorAt(exponent - 0.01)) / 0.02;
            descent.Add((exponent, ErrorAt(exponent)));
            fits.Add(x.Value);
            double slope = model.Differentiate().Gradient(error).Of(penalty) * penalty.Value * Math.Log(10);
            Check(Math.Abs(slope - difference) < 2e-4);
            exponent -= Math.Clamp(Rate * slope, -0.4, 0.4);
        }

        (double Exponent, double Error)[] curve = Tabulate(51, k => (-1 + (0.1 * k), ErrorAt(-1 + (0.1 * k))));
        Check(descent[^1].Error < 1.001 * curve.Min(point => point.Error));

        var picture = new Picture("Derivatives of the optimum lead to the penalty that predicts best", 2);
        Panel loss = picture.Plot("held-out error, and the steps of the descent", "log10 of the penalty", (-1, 4), (0, 0.4));
        loss.Line(curve, Picture.Grey);
        descent.ForEach(step => loss.Dot(step, step == descent[0] ? Picture.Red : Picture.Blue, 4));
        Panel fit = picture.Plot("first fit in red, last in blue", "position", (0, N - 1), (-2, 2));
        Array.ForEach(training, i => fit.Dot((i, data[i]), Picture.Grey, 2));
        fit.Line(Tabulate(N, i => ((double)i, fits[0][i])), Picture.Red);
        fit.Line(Tabulate(N, i => ((double)i, fits[^1][i])), Picture.Blue);
        return picture;

        double ErrorAt(double exponent)
        {
            penalty.Value = Math.Pow(10, exponent);
            CheckOptimal(model.Solve());
            return error.Value;
        }
    }
}
