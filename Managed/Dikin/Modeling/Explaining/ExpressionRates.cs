namespace Dikin.Modeling;

/// <summary>How fast expressions change at the optimum as the parameters move in one direction.</summary>
public sealed class ExpressionRates
{
    private readonly Func<Node[], double[]> ratesOf;

    internal ExpressionRates(Func<Node[], double[]> ratesOf) => this.ratesOf = ratesOf;

    /// <summary>The rate of a scalar.</summary>
    public double Of(ScalarExpression expression) => ratesOf([ScalarExpression.NodeOf(expression)])[0];

    /// <summary>The rates of a vector's entries.</summary>
    public double[] Of(AffineVector expression)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return ratesOf(expression.Nodes);
    }

    /// <summary>The rates of a matrix's entries.</summary>
    public double[,] Of(AffineMatrix expression)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return AffineMatrix.ToArray(ratesOf(expression.Nodes), expression.Rows, expression.Columns);
    }
}
