using Dikin.Cones;
using static Dikin.Modeling.ScalarExpression;

namespace Dikin.Modeling;

/// <summary>One of &lt;=, >= and ==, which makes the constraint between two scalars, vectors or matrices.</summary>
internal sealed class Relation
{
    public static readonly Relation AtMost = new("<="), AtLeast = new(">="), Equal = new("==");

    private static readonly Cone Zero = new ZeroCone(1), Nonnegative = new NonnegativeCone(1);
    private readonly string sign;

    private Relation(string sign) => this.sign = sign;

    public Cone ConeOf(int rows) =>
        this == Equal ? (rows == 1 ? Zero : new ZeroCone(rows)) : (rows == 1 ? Nonnegative : new NonnegativeCone(rows));

    public Node Slack(Node left, Node right) => this == AtLeast ? WeightedSum.Minus(left, right) : WeightedSum.Minus(right, left);

    public ScalarConstraint Of(ScalarExpression left, ScalarExpression right) => new(NodeOf(left), this, NodeOf(right));

    public VectorConstraint Of(AffineVector left, AffineVector right)
    {
        AffineVector slacks = AffineVector.Zip(left, right, Slack);
        return new(ConeOf(slacks.Count), slacks, () => $"{NodeText.Brief(left)} {sign} {NodeText.Brief(right)}");
    }

    public VectorConstraint Of(AffineVector left, ScalarExpression right) => Of(left, AffineVector.Repeat(right, left));

    public VectorConstraint Of(ScalarExpression left, AffineVector right) => Of(AffineVector.Repeat(left, right), right);

    /// <summary>
    /// Of symmetric matrices, one triangle is imposed. Equalities that repeat but for rounding would contradict each other, so
    /// they are looked for. Repeated inequalities only cost time, and are left out where the sides are plainly symmetric.
    /// </summary>
    public MatrixConstraint Of(AffineMatrix left, AffineMatrix right)
    {
        AffineMatrix slack = AffineMatrix.Zip(left, right, Slack);
        bool isPacked = this == Equal ? Symmetry.Fault(slack) is null : Symmetry.IsPlain(left) && Symmetry.IsPlain(right);
        Cone cone = ConeOf(isPacked ? slack.TriangleSize : slack.Nodes.Length);
        return new(cone, slack, isPacked, () => $"{NodeText.Brief(left)} {sign} {NodeText.Brief(right)}");
    }

    public MatrixConstraint Of(AffineMatrix left, ScalarExpression right) => Of(left, AffineMatrix.Repeat(right, left));

    public MatrixConstraint Of(ScalarExpression left, AffineMatrix right) => Of(AffineMatrix.Repeat(left, right), right);

    public override string ToString() => sign;
}
