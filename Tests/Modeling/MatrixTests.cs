using Dikin.Modeling;
using Dikin.Sparse;
using static Dikin.Modeling.Functions;
using static Dikin.Tests.Modeling.Answers;

namespace Dikin.Tests.Modeling;

public class MatrixTests
{
    private static readonly double[,] Table = { { 1, 2, 3 }, { 4, 5, 6 } };
    private static readonly double[][] Jagged = [[1, 2, 3], [4, 5, 6]];

    [Test]
    public void IndicesRangesAndListsPickEntries()
    {
        AffineMatrix m = Table;
        List<int> picked = [2, 0];
        Assert.That(m[^1, ^2].Value, Is.EqualTo(5));
        Assert.That(m[0, ..].Value, Is.EqualTo([1, 2, 3]));
        Assert.That(m[.., ^1].Value, Is.EqualTo([3, 6]));
        Assert.That(m[1, picked].Value, Is.EqualTo([6, 4]));
        Assert.That(m[[1, 1], 0].Value, Is.EqualTo([4, 4]));
        Assert.That(m[[(0, 2), (1, 0)]].Value, Is.EqualTo([3, 4]));
        Assert.That(m.Row(1)[picked].Value, Is.EqualTo([6, 4]));
        AssertRows(m[0..1, 0..2], [[1, 2]]);
        AssertRows(m[[1], 1..], [[5, 6]]);
        AssertRows(m[.., picked], [[3, 1], [6, 4]]);
        AssertRows(m[[1, 0], [0, 2]], [[4, 6], [1, 3]]);
    }

    [Test]
    public void MatricesAreMadeOfOthers()
    {
        AffineMatrix m = Jagged;
        AffineVector x = [1, -1];
        AssertRows(m.Reshape(3, 2), [[1, 2], [3, 4], [5, 6]]);
        AssertRows(Diag(x), [[1, 0], [0, -1]]);
        Assert.That(Diag(m).Value, Is.EqualTo([1, 5]));
        AssertRows(HStack(m, x.AsColumn()), [[1, 2, 3, 1], [4, 5, 6, -1]]);
        AssertRows(VStack(m[1.., ..], Table), [[4, 5, 6], [1, 2, 3], [4, 5, 6]]);
        AssertRows(HStack(x, [7, 8]), [[1, 7], [-1, 8]]);
        AssertRows(VStack(x, [7, 8]), [[1, -1], [7, 8]]);
        AssertRows(Kron(x.AsRow(), m), [[1, 2, 3, -1, -2, -3], [4, 5, 6, -4, -5, -6]]);
        AssertRows(Kron(m[.., ..2], x.AsColumn()), [[1, 2], [-1, -2], [4, 5], [-4, -5]]);
    }

    [Test]
    public void ArithmeticTakesScalarsAndEveryKindOfArray()
    {
        AffineMatrix m = Table;
        AffineVector x = [1, -2];
        SparseMatrix sparse = SparseMatrix.FromDense(Table);
        AssertRows(10 - (1 + m - 3) + 1, [[12, 11, 10], [9, 8, 7]]);
        AssertRows(Multiply(Jagged, m) - (x[0] * Jagged), [[0, 2, 6], [12, 20, 30]]);
        AssertRows(sparse * m.Transpose(), [[14, 32], [32, 77]]);
        AssertRows(x.AsRow() * sparse, [[-7, -8, -9]]);
        AffineVector[] products = [x * Table, x * Jagged, x * sparse, x * m, x.Value * new Model().Parameter("A", Jagged)];
        Assert.That(products.Select(product => product.Value), Is.All.EqualTo(new[] { -7, -8, -9 }));
        Assert.That((Jagged * m[0, ..]).Value, Is.EqualTo([14, 32]));
        Assert.That(Sum(m).Value, Is.EqualTo(21));
        Assert.That(RowSums(Square(m)).Value, Is.EqualTo([14, 77]));
        Assert.That(ColumnSums(Min(m, 4)).Value, Is.EqualTo([5, 6, 7]));
        Assert.That(QuadForm(x, (double[][])[[2, 1], [1, 2]]).Value, Is.EqualTo(6));
    }

    [Test]
    public void BoundsOnEachEntryHaveDualsInTheirShape([Values] bool symmetric)
    {
        // The nearest point of a box is the clipped one, and each bound's price is twice what it clips.
        double[,] target = { { 3, -2 }, { symmetric ? -2 : 0.5, 9 } }, caps = { { 1, 1 }, { 1, double.PositiveInfinity } };
        var model = new Model();
        AffineMatrix x = symmetric ? model.Symmetric("X", 2) : model.Matrix("X", 2, 2);
        MatrixConstraint lower = model.Add(x >= 0), upper = model.Add(x <= caps);
        model.Minimize(SumSquares(x - target));
        model.AssertOptimum(symmetric ? 12 : 8);
        AssertNear(x.Value, new[,] { { 1, 0 }, { symmetric ? 0 : 0.5, 9 } });
        AssertNear(lower.Dual, new[,] { { 0, 4 }, { symmetric ? 4 : 0, 0 } });
        AssertNear(upper.Dual, new[,] { { 4, 0 }, { 0, 0 } });
    }

    [Test]
    public void UnevenBoundsOnASymmetricMatrixAllHold()
    {
        var model = new Model();
        AffineMatrix x = model.Symmetric("X", 2);
        MatrixConstraint upper = model.Add(x <= new[,] { { double.PositiveInfinity, 1 }, { 2, 5 } });
        model.Add(x[0, 0] == 0);
        model.Maximize(Sum(x));
        model.AssertOptimum(7);
        AssertNear(upper.Dual, new[,] { { 0, 2 }, { 0, 1 } });
    }

    [Test]
    public void RowAndColumnSumsPriceATransport()
    {
        // The first source is cheaper but short, so the second sets the price of the market where it is least behind.
        var model = new Model();
        AffineMatrix x = model.Matrix("X", 2, 3);
        model.Add(0 <= x);
        VectorConstraint supply = model.Add(RowSums(x) <= [3, 9]), demand = model.Add(ColumnSums(x) >= [2, 2, 2]);
        model.Minimize(Sum(Multiply(new double[,] { { 1, 2, 3 }, { 6, 4, 4 } }, x)));
        model.AssertOptimum(16);
        AssertNear(supply.Dual, new[] { 2, 0 });
        AssertNear(demand.Dual, new[] { 3, 4, 4 });
    }

    [Test]
    public void FunctionsOfEachEntryAreBoundedEntryByEntry()
    {
        var model = new Model();
        AffineMatrix x = model.Matrix("X", 2, 3);
        AffineVector y = model.Vector("y", 2), z = model.Vector("z", 2);
        MatrixConstraint squares = model.Add(Square(x) <= Table);
        VectorConstraint logs = model.Add(Log(y) >= new double[] { 0, 1 }), sizes = model.Add(2 >= Abs(z - 1));
        model.Maximize(Sum(x) - Sum(y) + Dot([3, -1], z));
        model.AssertOptimum(Table.Cast<double>().Sum(Math.Sqrt) - 1 - Math.E + 10);
        AssertNear(squares.Dual.Cast<double>(), Table.Cast<double>().Select(bound => 0.5 / Math.Sqrt(bound)));
        Assert.That(squares.Dual.GetLength(1), Is.EqualTo(3));
        AssertNear(logs.Dual, new[] { 1, Math.E });
        AssertNear(sizes.Dual, new[] { 3, 1 });
    }

    [Test]
    public void AMatrixEqualsAScalarInEveryEntry()
    {
        var model = new Model();
        AffineMatrix x = model.Matrix("X", 2, 3);
        MatrixConstraint held = model.Add(x == 2);
        model.Maximize(Dot(Table, x));
        model.AssertOptimum(42);
        AssertNear(held.Dual, Table);
    }

    private static void AssertRows(AffineMatrix matrix, double[][] rows) =>
        Assert.That(Enumerable.Range(0, matrix.Rows).Select(i => matrix.Row(i).Value), Is.EqualTo(rows));
}
