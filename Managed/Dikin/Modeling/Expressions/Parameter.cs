namespace Dikin.Modeling;

/// <summary>
/// A number of a model that can change between solves. It may stand wherever a constant may, as a term or as a factor.
/// </summary>
public sealed class Parameter : Affine
{
    internal Parameter(Node symbol)
        : base(symbol)
    {
    }

    /// <summary>The value for the next solve. An infinite bound switches its inequality off.</summary>
    /// <exception cref="ArgumentException">The value is NaN.</exception>
    public new double Value
    {
        get => base.Value;
        set => Assign([Node], [value]);
    }

    /// <summary>Changes all the values or, if one is refused, none.</summary>
    internal static void Assign(ReadOnlySpan<Node> symbols, ReadOnlySpan<double> values)
    {
        for (int k = 0; k < symbols.Length; k++)
        {
            ((Symbol)symbols[k]).Check(values[k]);
        }

        for (int k = 0; k < symbols.Length; k++)
        {
            symbols[k].Model!.ParameterValues[((Symbol)symbols[k]).Index] = values[k];
        }
    }
}

/// <summary>A vector of a model that can change between solves.</summary>
public sealed class ParameterVector : AffineVector
{
    internal ParameterVector(Node[] symbols)
        : base(symbols)
    {
    }

    /// <summary>The values for the next solve, which are copied.</summary>
    /// <exception cref="ArgumentException">The length differs, or a value is NaN.</exception>
    public new ReadOnlySpan<double> Value
    {
        get => base.Value;
        set => Parameter.Assign(
            Nodes, value.Length == Count ? value : throw new ArgumentException(
                $"{this} takes {Count} values, not {value.Length}."));
    }

    /// <summary>One entry, counted from 0, whose value can be set.</summary>
    public new Parameter this[int index] => new(At(index));
}

/// <summary>A matrix of a model that can change between solves.</summary>
public sealed class ParameterMatrix : AffineMatrix
{
    private readonly double[] byRows;

    internal ParameterMatrix(int rows, int columns, Func<int, int, Node> symbol)
        : base(rows, columns, symbol) => byRows = new double[Nodes.Length];

    /// <summary>The values for the next solve. They are copied both ways, so change one entry through the indexer.</summary>
    /// <exception cref="ArgumentException">The size differs, or a value is NaN.</exception>
    public new double[,] Value
    {
        get => base.Value;
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            if (value.GetLength(0) != Rows || value.GetLength(1) != Columns)
            {
                throw new ArgumentException($"The values are {value.GetLength(0)} × {value.GetLength(1)}, but are for {this}.");
            }

            Buffer.BlockCopy(value, 0, byRows, 0, Buffer.ByteLength(byRows));
            Parameter.Assign(Nodes, byRows);
        }
    }

    /// <summary>One entry, counted from 0, whose value can be set.</summary>
    public new Parameter this[int row, int column] => new(At(row, column));
}
