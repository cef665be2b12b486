using BenchmarkDotNet.Attributes;
using Dikin.Modeling;
using Dikin.Problems;
using Dikin.Tests.Support;
using static Dikin.Modeling.Functions;

namespace Dikin.Perf.Modeling;

/// <summary>From an empty model to the standard form, in the ways that people write large models.</summary>
public class ModelBuilding
{
    private const int Width = 100;
    private double[,] data = new double[0, 0];

    [Params(100_000, 1_000_000)]
    public int Terms { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        var random = new Random(1);
        data = SaddleCases.Fill(Terms / Width, Width, (_, _) => random.Normal());
    }

    [Benchmark]
    public Problem OneSumInALoop()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", Terms);
        Affine sum = 0;
        for (int i = 0; i < Terms; i++)
        {
            sum += (i + 1) * x[i];
        }

        model.Add(sum <= 1);
        return model.ToProblem();
    }

    [Benchmark]
    public Problem RowsOfTenTerms()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", Terms / 10);
        for (int i = 0; i < x.Count; i++)
        {
            Affine sum = 0;
            for (int k = 0; k < 10; k++)
            {
                sum += (k + 1) * x[(i + (k * k * k)) % x.Count];
            }

            model.Add(sum <= 1);
        }

        return model.ToProblem();
    }

    [Benchmark]
    public Problem LeastSquares()
    {
        var model = new Model();
        model.Minimize(SumSquares((data * model.Vector("x", Width)) - 1));
        return model.ToProblem();
    }

    [Benchmark]
    public Problem LogisticLoss()
    {
        var model = new Model();
        model.Minimize(Sum(Logistic(data * model.Vector("x", Width))));
        return model.ToProblem();
    }

    [Benchmark]
    public Problem ParameterMatrix()
    {
        var model = new Model();
        model.Add(model.Parameter("A", data) * model.Vector("x", Width) <= 1);
        return model.ToProblem();
    }
}
