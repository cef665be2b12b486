using Dikin.Dense;

namespace Dikin.Tests.Dense;

public class MatrixVectorTests
{
    [Test]
    public void ProductsAndSolvesMatchNaiveOnes(
        [Values(0, 1, 3, 4, 9, 30)] int n, [Values(0, 6)] int extra, [Values] bool transposed)
    {
        var random = new Random(n);
        Op op = transposed ? Op.Transpose : Op.None;
        Sheet l = Sheet.Factor(random, n + extra, n), x = Sheet.Random(random, l.With(op).Columns, 1);
        Sheet y = new(l.With(op).Rows, 1, (_, _) => 1);
        Sheet square = new(n + extra, n + extra, (i, j) => j < n ? l[i, j] : i == j ? 1 : 0);
        Sheet planted = Sheet.Random(random, n + extra, 1);
        Sheet solved = square.With(op).Times(planted);

        MatrixVector.MultiplyAdd(2, l.View, op, x.View.Data, y.View.Data);
        MatrixVector.Solve(l.Lower().View, op, solved.View.Data);

        y.ShouldBe(l.With(op).Times(x).Map((_, _, value) => 1 + (2 * value)));
        solved.ShouldBe(planted);
    }
}
