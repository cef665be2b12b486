using Dikin.Applications;
using Dikin.Problems;

namespace Dikin.Tests.Applications;

public class OnlinePortfolioTests
{
    [Test]
    public void TheExampleOfTheDocs()
    {
        var portfolio = new OnlinePortfolio(assets: 2);
        for (int day = 0; day < 100; day++)
        {
            portfolio.Observe([1, day % 2 == 0 ? 2 : 0.5]);
        }

        // Half in each is best, and gains 9/8 every two days.
        Assert.That((50 * Math.Log(9.0 / 8)) - portfolio.LogWealth, Is.InRange(0, portfolio.RegretBound));
        Assert.That(portfolio.Wealth, Is.GreaterThan(100));
    }

    [Test]
    public void TheSecondDecisionSolvesItsQuadratic()
    {
        // s = (2, 0) and β = 1 + √½, so x maximizes dx + ln x + ln(1 - x) with d = 2/β.
        var portfolio = new OnlinePortfolio(2);
        double d = 2 / (1 + Math.Sqrt(0.5));
        Assert.That(portfolio.ObserveCycle(unitCosts: [2, 5], unitPrices: [6, 0]), Is.EqualTo(1.5).Within(1e-12));
        Assert.That(portfolio.Weights[0], Is.EqualTo((d - 2 + Math.Sqrt((d * d) + 4)) / (2 * d)).Within(1e-10));
    }

    [Test]
    public void ABadPeriodChangesNothing()
    {
        var portfolio = new OnlinePortfolio(2);
        portfolio.Observe([1, 2]);
        (double, double, long) State() => (portfolio.Weights[0], portfolio.Wealth, portfolio.Periods);
        (double, double, long) before = State();
        foreach (double[] bad in (double[][])[[1], [0, 0], [-1, 5], [1, double.NaN], [double.PositiveInfinity, 1]])
        {
            Assert.That(() => portfolio.Observe(bad), Throws.ArgumentException);
        }

        Assert.That(() => portfolio.ObserveCycle([0, 1], [1, 1]), Throws.ArgumentException.With.Message.Contain("unit cost"));
        Assert.That(State(), Is.EqualTo(before));
    }

    [Test]
    public void InAHorseRaceTheBestPortfolioBetsTheFrequencies()
    {
        int[] winners = [0, 0, 0, 0, 0, 1, 1, 1, 2, 2];
        var ratios = new double[winners.Length, 4];
        Array.ForEach([.. winners.Index()], race => ratios[race.Index, race.Item] = 3);
        double[] shares = [0.5, 0.3, 0.2, 0];
        ConstantPortfolio best = ConstantPortfolio.FindBest(ratios),
            early = ConstantPortfolio.FindBest(ratios, new() { MaxIterations = 1 });
        double optimum = winners.Sum(winner => Math.Log(3 * shares[winner]));
        Assert.That((best.Status, early.Status), Is.EqualTo((Status.Optimal, Status.IterationLimit)));
        Assert.That(best.Weights.ToArray(), Is.EqualTo(shares).Within(1e-5));
        Assert.That(optimum, Is.InRange(best.Objective - 1e-12, best.Bound + 1e-12).And.InRange(early.Objective, early.Bound));
    }
}
