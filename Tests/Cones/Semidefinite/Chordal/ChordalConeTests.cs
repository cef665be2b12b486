using Dikin.Cones;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cones;

/// <summary>The distances on the pattern alone, against the eigenvalues of the whole matrix.</summary>
public class ChordalConeTests
{
    private const int Order = 130;

    private static readonly SemidefiniteCone Whole = new(Order);

    [Test]
    public void TheDistanceOfASparseMatrixIsBoundedFromAbove(
        [ValueSource(typeof(SparseMatrices), nameof(SparseMatrices.Shapes))] string shape, [Values(1e-9, 1, 1e12)] double scale)
    {
        var random = new Random(1);
        ChordalCone cone = SparseMatrices.ConeOf(SparseMatrices.Plant(Status.Optimal, shape, Order, random));
        double[] s = random.Normals(cone.Dimension).Times(scale);
        double least = Whole.Violation(Scatter(cone, s, new double[Whole.Dimension]));
        double[] identity = [.. cone.Tree.Entries().Select(at => at.Row == at.Column ? 1.0 : 0)];

        Assert.That(cone.Violation(s), Is.InRange(least, 1.5 * least));
        Assert.That(cone.Violation(s.Plus(least * (1 - 1e-9), identity)) / least, Is.InRange(0.99e-9, 1.51e-9));
        Assert.That(cone.Violation(s.Plus(least * (1 + 1e-9), identity)), Is.Zero);
    }

    [Test]
    public void TheCompletionIsAsNearToSemidefiniteAsTheCliques(
        [ValueSource(typeof(SparseMatrices), nameof(SparseMatrices.Shapes))] string shape, [Values(0, 1e-10, 1e-2)] double noise)
    {
        // Of rank two, so that nearly every separator is singular; and with rows of very different sizes.
        var random = new Random(2);
        ChordalCone cone = SparseMatrices.ConeOf(SparseMatrices.Plant(Status.Optimal, shape, Order, random));
        double[][] y = [.. Enumerable.Range(0, Order).Select(_ => random.Normals(2).Times(Math.Pow(10, random.Between(-3, 0))))];
        double[] z = [.. cone.Tree.Entries().Select(
            at => (y[at.Row].Dot(y[at.Column]) * (at.Row == at.Column ? 1 : Math.Sqrt(2))) + (noise * random.Normal()))];
        var completed = new double[Whole.Dimension];

        Completion.Fill(cone, z, completed);

        Assert.That(Whole.Violation(Scatter(cone, z, completed)), Is.EqualTo(cone.DualViolation(z)).Within(1e-12));
    }

    private static double[] Scatter(ChordalCone cone, double[] rows, double[] whole)
    {
        foreach (((int i, int j), double value) in cone.Tree.Entries().Zip(rows))
        {
            whole[Whole.IndexOf(i, j)] = value;
        }

        return whole;
    }
}
