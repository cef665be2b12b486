using Dikin.Modeling;
using Dikin.Problems;
using Dikin.Tests.Support;
using static Dikin.Modeling.Functions;

namespace Dikin.Tests.Modeling;

public class ModelDerivativeTests
{
    [Test]
    public void EveryKindOfParameterMatchesFiniteDifferences()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 3);
        Parameter weight = model.Parameter("weight", 0.4), radius = model.Parameter("radius", 1.5);
        ParameterVector target = model.Parameter("target", [3.0, -0.1, 2]);
        ParameterMatrix a = model.Parameter("A", new double[,] { { 1, 0, 0.3 }, { 0.2, 1, 0 }, { 0, 0.1, 1 } });
        ParameterMatrix risk = model.Parameter("risk", new double[,] { { 0.2, 0.05 }, { 0.05, 0.1 } });
        model.Add(SumSquares(x) <= radius * radius);
        model.Add(Norm(x) <= 50);
        model.Minimize(
            SumSquares((a * x) - target) + (weight * Norm(x, 1)) + QuadForm(x[1..], risk) + Exp(x[0] / radius) + weight);
        Convex loss = SumSquares(x - target) + Exp(x[1] + x[2]) + (weight * x[0]);

        ModelDerivative derivative = model.Differentiate();
        ParameterGradient gradient = derivative.Gradient(loss);
        Assert.That(derivative.IsDifferentiable);
        Assert.That(gradient.Of(weight), Is.EqualTo(Difference(weight)).Within(1e-3));
        Assert.That(gradient.Of(radius), Is.EqualTo(Difference(radius)).Within(1e-3));
        Assert.That(gradient.Of(target)[2], Is.EqualTo(Difference(target[2])).Within(1e-3));
        Assert.That(gradient.Of(a)[0, 1], Is.EqualTo(Difference(a[0, 1])).Within(1e-3));
        Assert.That(2 * gradient.Of(risk)[0, 1], Is.EqualTo(Difference(risk[0, 1], risk[1, 0])).Within(1e-3));

        double[] direction = [1, 2, -1];
        double[,] corner = { { 0, 0, 0 }, { 0, 0, 0 }, { 1, 0, 0 } };
        Assert.That(derivative.Along(radius).Of(loss), Is.EqualTo(gradient.Of(radius)).Within(1e-6));
        Assert.That(derivative.Along(target, direction).Of(loss), Is.EqualTo(gradient.Of(target).Dot(direction)).Within(1e-6));
        Assert.That(derivative.Along(a, corner).Of(loss), Is.EqualTo(gradient.Of(a)[2, 0]).Within(1e-6));

        double Difference(params Parameter[] entries)
        {
            const double Step = 5e-3;
            return (LossAt(Step) - LossAt(-Step)) / (2 * Step);

            double LossAt(double step)
            {
                Array.ForEach(entries, entry => entry.Value += step);
                model.Solve(new Settings { Tolerance = 1e-12 });
                double value = loss.Value;
                Array.ForEach(entries, entry => entry.Value -= step);
                return value;
            }
        }
    }

    [Test]
    public void ALassoIsDifferentiableButAtItsBreakpoints([Values(1e-4, 1, 1e4)] double unit)
    {
        // Soft thresholding: xᵢ = sign(cᵢ)·max(|cᵢ| - λ, 0).
        var model = new Model();
        AffineVector x = model.Vector("x", 3);
        Parameter lambda = model.Parameter("lambda", 1.5 * unit);
        model.Minimize((0.5 * SumSquares(x - new[] { 3 * unit, unit, -2 * unit })) + (lambda * Norm(x, 1)));
        ModelDerivative smooth = model.Differentiate();
        lambda.Value = 2 * unit;
        Assert.That((smooth.IsDifferentiable, model.Differentiate().IsDifferentiable), Is.EqualTo((true, false)));
        Assert.That(smooth.Along(lambda).Of(x), Is.EqualTo(new[] { -1, 0, 1 }).Within(1e-5));
    }

    [Test]
    public void DependentRowsThatNoParameterMovesDoNoHarm()
    {
        var model = new Model();
        AffineMatrix m = model.Symmetric("M", 2);
        Parameter c = model.Parameter("c", 2.0);
        model.Add(Trace(m) == 1);
        model.Add(2 * Trace(m) == 2);
        model.Add(m >> 0);
        model.Maximize((3 * m[0, 0]) + (2 * c * m[0, 1]));

        // M is the projection on the top eigenvector of [3 c; c 0], so M₀₀ = ½ + 3/(2√(9 + 4c²)).
        ModelDerivative derivative = model.Differentiate();
        Assert.That(derivative.IsDifferentiable);
        Assert.That(derivative.Along(c).Of(m)[0, 0], Is.EqualTo(-12.0 / 125).Within(1e-5));
    }

    [Test]
    public void WhatHasNoDerivativeIsRefused()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 2);
        Parameter limit = model.Parameter("limit", 4.0);
        ParameterMatrix q = model.Parameter("Q", new double[,] { { 1, 0 }, { 0, 0 } });
        model.Add(QuadForm(x, q) <= limit);
        model.Add(x[1] == 0);
        model.Maximize(x[0]);
        ModelDerivative derivative = model.Differentiate();
        Assert.That(derivative.Gradient(x[0]).Of(limit), Is.EqualTo(0.25).Within(1e-5));
        Assert.That(() => derivative.Gradient(x[0]).Of(q), Throws.TypeOf<NotSupportedException>());
        Assert.That(() => derivative.Along(q[0, 0]), Throws.TypeOf<NotSupportedException>());
        Assert.That(() => derivative.Gradient(model.Scalar("late")), Throws.ArgumentException.With.Message.Contains("late"));
        limit.Value = -1;
        Assert.That(() => model.Differentiate(), Throws.InvalidOperationException.With.Message.Contains("PrimalInfeasible"));
    }
}
