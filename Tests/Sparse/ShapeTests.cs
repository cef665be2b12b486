using System.Numerics.Tensors;
using Dikin.Sparse;

namespace Dikin.Tests.Sparse;

public class ShapeTests
{
    private static readonly double[] ByRows = [1, 0, 2, 0, 3, 4];

    [Test]
    public void EveryShapeGivesTheSameMatrix()
    {
        Tensor<double> transposed = Tensor.Create(new double[] { 1, 0, 0, 3, 2, 4 }, [3, 2]);
        Tensor<double> padded = Tensor.Create(new double[] { 9, 1, 0, 2, 9, 0, 3, 4 }, [2, 4]);
        SparseMatrix[] all =
        [
            SparseMatrix.FromDense(2, 3, ByRows),
            SparseMatrix.FromDense(Tensor.Create(ByRows, [2, 3])),
            SparseMatrix.FromDense(Tensor.Transpose(transposed)),
            SparseMatrix.FromDense(padded.Slice(.., 1..)),
            SparseMatrix.FromTriplets(2, 3, [1, 0, 1, 0, 1], [2, 0, 1, 2, 2], [1, 1, 3, 2, 3]),
            SparseMatrix.FromCompressedRows(2, 3, [0, 2, 5], [2, 0, 1, 2, 2], [2, 1, 3, 1, 3]),
            SparseMatrix.FromCompressedColumns(2, 3, [0, 1, 2, 4], [0, 1, 1, 0], [1, 3, 4, 2]),
        ];
        foreach (SparseMatrix matrix in all)
        {
            Assert.That((matrix.Rows, matrix.Columns), Is.EqualTo((2, 3)));
            Assert.That(matrix.ColumnStarts.ToArray(), Is.EqualTo(new[] { 0, 1, 2, 4 }));
            Assert.That(matrix.RowIndices.ToArray(), Is.EqualTo(new[] { 0, 1, 0, 1 }));
            Assert.That(matrix.Values.ToArray(), Is.EqualTo(new[] { 1, 3, 2, 4 }));
        }
    }

    [Test]
    public void AMatrixMayBeEmpty()
    {
        Assert.That(SparseMatrix.FromDense(3, 0, []).Rows, Is.EqualTo(3));
        Assert.That(SparseMatrix.FromCompressedRows(0, 2, [0], [], []).Columns, Is.EqualTo(2));
    }

    [Test]
    public void AFaultIsNamed()
    {
        Refused(() => SparseMatrix.FromDense(2, 2, ByRows), "6 values do not fill a 2 × 2");
        Refused(() => SparseMatrix.FromDense(Tensor.Create(ByRows, [1, 2, 3])), "rank 3");
        Refused(() => SparseMatrix.FromTriplets(2, 2, [0], [0, 1], [1, 1]), "1 row indices");
        Refused(() => SparseMatrix.FromTriplets(2, 2, [2], [0], [1]), "(2, 0) is outside");
        Refused(() => SparseMatrix.FromCompressedRows(2, 2, [0, 1], [0], [1]), "needs 2 starts");
        Refused(() => SparseMatrix.FromCompressedRows(2, 2, [1, 2, 3], [1, 2], [1, 1]), "count from 0");
        Refused(() => SparseMatrix.FromCompressedColumns(2, 2, [0, 1, 3], [0, 1], [1, 1]), "ends with 3");
        Refused(() => SparseMatrix.FromCompressedColumns(2, 2, [0, 5, 2], [0, 1], [1, 1]), "falls from 5 to 2");
    }

    private static void Refused(Action build, string words) =>
        Assert.That(build, Throws.ArgumentException.With.Message.Contains(words));
}
