namespace Dikin.Modeling;

/// <summary>A named scalar, vector or matrix of a model's variables or parameters.</summary>
public sealed class Declaration
{
    internal Declaration(string name, params int[] shape)
    {
        ArgumentNullException.ThrowIfNull(name);
        Name = name;
        Shape = shape;
    }

    /// <summary>The name that it was given.</summary>
    public string Name { get; }

    /// <summary>Nothing for a scalar, the length of a vector, or the rows and columns of a matrix.</summary>
    public IReadOnlyList<int> Shape { get; }

    /// <summary>All the entries, row after row. Each has a value, and prints as its name.</summary>
    public AffineVector Entries => new(Nodes);

    internal Node[] Nodes { get; set; } = [];

    /// <summary>The array that <see cref="ParameterMatrix.Value"/> gave out. While there is one, it holds the values.</summary>
    internal double[,]? Lent { get; set; }

    /// <summary>The name, and the size of a vector or matrix.</summary>
    public override string ToString() => Shape.Count == 0 ? Name : $"{Name} ({string.Join(" × ", Shape)})";
}
