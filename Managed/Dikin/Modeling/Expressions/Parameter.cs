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
            var symbol = (Symbol)symbols[k];
            symbol.Model!.TakeBack(symbol.Declaration);
            symbol.Model.ParameterValues[symbol.Index] = values[k];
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
    private readonly Model model;
    private readonly Declaration declaration;
    private readonly double[] byRows;

    internal ParameterMatrix(Model model, Declaration declaration, Func<int, int, Node> symbol)
        : base(declaration.Shape[0], declaration.Shape[1], symbol)
    {
        this.model = model;
        this.declaration = declaration;
        byRows = new double[Nodes.Length];
    }

    /// <summary>
    /// The values for the next solve. Writing to the array, as in <c>p.Value[0, 0] = 7</c>, changes the parameter. An array that
    /// is assigned is copied. Once the parameter or an entry is assigned, or a batch runs, an array from before is just a copy.
    /// </summary>
    /// <exception cref="ArgumentException">The size differs, or a value is NaN.</exception>
    public new double[,] Value
    {
        get => declaration.Lent ?? model.Lend(declaration, base.Value);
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
