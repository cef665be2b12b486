using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Problems;

public class ProblemTests
{
    private static readonly SparseMatrix Row = Small.Matrix(2, [1, 2]);

    private static IEnumerable<TestCaseData> Faults =>
    [
        Fault("A has 2 columns, but q has 1", () => new Problem([1], Row, [1], [new ZeroCone(1)])),
        Fault("A has 1 rows, but b has 2", () => new Problem([1, 1], Row, [1, 1], [new ZeroCone(1)])),
        Fault("add up to 3", () => new Problem([1, 1], Row, [1], [new ExponentialCone()])),
        Fault("q[1] is NaN", () => new Problem([1, double.NaN], Row, [1], [new ZeroCone(1)])),
        Fault("b[0] is", () => new Problem([1, 1], Row, [double.PositiveInfinity], [new ZeroCone(1)])),
        Fault("A[0, 1] is NaN", () => new Problem([1, 1], Small.Matrix(2, [1, double.NaN]), [1], [new ZeroCone(1)])),
        Fault("both triangles", () => new Problem([1, 1], Row, [1], [new ZeroCone(1)], Small.Matrix(2, [1, 0.5], [0, 1]))),
        Fault("P is 1 × 2", () => new Problem([1, 1], Row, [1], [new ZeroCone(1)], Row)),
        Fault("outside a 2 × 2", () => SparseMatrix.FromTriplets(2, 2, [(2, 0, 1)])),
        Fault("at least 2", () => new RotatedSecondOrderCone(1)),
        Fault("positive", () => new PowerCone([1, 0])),
    ];

    [TestCaseSource(nameof(Faults))]
    public void BadDataGetsAMessageThatNamesTheCause(string message, Func<object> create) =>
        Assert.That(() => create(), Throws.InstanceOf<ArgumentException>().With.Message.Contains(message));

    [Test]
    public void TripletsAtOnePositionAreSummed()
    {
        var matrix = SparseMatrix.FromTriplets(3, 2, [(2, 1, 1), (0, 1, 5), (2, 1, 2)]);

        Assert.That(matrix.ColumnStarts.ToArray(), Is.EqualTo(new[] { 0, 0, 2 }));
        Assert.That(matrix.RowIndices.ToArray(), Is.EqualTo(new[] { 0, 2 }));
        Assert.That(matrix.Values.ToArray(), Is.EqualTo(new[] { 5, 3 }));
    }

    private static TestCaseData Fault(string message, Func<object> create) =>
        new TestCaseData(message, create).SetArgDisplayNames(message);
}
