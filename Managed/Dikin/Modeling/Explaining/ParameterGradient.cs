namespace Dikin.Modeling;

/// <summary>The gradient of one expression's optimal value, in the shape of each parameter.</summary>
public sealed class ParameterGradient
{
    private readonly Converter<Node, double> slopeOf;

    internal ParameterGradient(Converter<Node, double> slopeOf) => this.slopeOf = slopeOf;

    /// <summary>The derivative with respect to a scalar, or to one entry.</summary>
    /// <exception cref="NotSupportedException">The parameter enters through a function without a derivative.</exception>
    public double Of(Parameter parameter) => slopeOf(ScalarExpression.NodeOf(parameter));

    /// <summary>The derivatives with respect to a vector's entries.</summary>
    /// <exception cref="NotSupportedException">The parameter enters through a function without a derivative.</exception>
    public double[] Of(ParameterVector parameter)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        return Array.ConvertAll(parameter.Nodes, slopeOf);
    }

    /// <summary>The derivatives with respect to a matrix's entries.</summary>
    /// <exception cref="NotSupportedException">The parameter enters through a function without a derivative.</exception>
    public double[,] Of(ParameterMatrix parameter)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        return AffineMatrix.ToArray(Array.ConvertAll(parameter.Nodes, slopeOf), parameter.Rows, parameter.Columns);
    }
}
