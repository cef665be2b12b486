using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dikin.Modeling;

// A model's variables and parameters, and the parameters' values.
public sealed partial class Model
{
    private readonly List<Declaration> declaredVariables = [], declaredParameters = [], lenders = [];

    /// <summary>The variable of each of the first columns of the standard form.</summary>
    private readonly List<Symbol> columns = [];
    private readonly List<double> parameters = [];

    /// <summary>The variables, in the order in which they were made.</summary>
    public IReadOnlyList<Declaration> Variables => field ??= declaredVariables.AsReadOnly();

    /// <summary>The parameters, in the order in which they were made.</summary>
    public IReadOnlyList<Declaration> Parameters => field ??= declaredParameters.AsReadOnly();

    /// <summary>The values of the parameters, but for those of a matrix whose array is <see cref="Declaration.Lent"/>.</summary>
    internal Span<double> ParameterValues => CollectionsMarshal.AsSpan(parameters);

    /// <summary>A new variable. Its name appears in messages, in files and in <see cref="object.ToString"/>.</summary>
    public Affine Scalar(string name)
    {
        var scalar = new Declaration(name);
        return new Affine(Declare(declaredVariables, scalar, [NewVariable(scalar)])[0]);
    }

    /// <summary>A new vector of variables.</summary>
    public AffineVector Vector(string name, int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        var vector = new Declaration(name, length);
        return new(Declare(declaredVariables, vector, [.. Enumerable.Range(0, length).Select(i => NewVariable(vector, i))]));
    }

    /// <summary>A new matrix of variables, made row by row.</summary>
    public AffineMatrix Matrix(string name, int rows, int columns)
    {
        var declaration = new Declaration(name, rows, columns);
        AffineMatrix matrix = new(rows, columns, (i, j) => NewVariable(declaration, i, j));
        Declare(declaredVariables, declaration, matrix.Nodes);
        return matrix;
    }

    /// <summary>A new symmetric matrix, with a variable for each entry of the lower triangle, made column by column.</summary>
    public AffineMatrix Symmetric(string name, int order)
    {
        var declaration = new Declaration(name, order, order);
        AffineMatrix matrix = Symmetry.FromLower(order, (i, j) => NewVariable(declaration, i, j));
        Declare(declaredVariables, declaration, matrix.Nodes);
        return matrix;
    }

    /// <summary>
    /// A new Hermitian matrix. Its variables are the lower triangles of "name.Real" and, without the diagonal, "name.Imaginary".
    /// </summary>
    public ComplexAffineMatrix Hermitian(string name, int order)
    {
        ArgumentNullException.ThrowIfNull(name);
        AffineMatrix real = Symmetric(name + ".Real", order);
        var declaration = new Declaration(name + ".Imaginary", order, order);
        AffineMatrix both = Symmetry.FromLower(order, (i, j) => i == j ? Constant.Zero : NewVariable(declaration, i, j));
        AffineMatrix imaginary = new(order, order, (i, j) => WeightedSum.Of(i < j ? -1 : 1, both.At(i, j)));
        Declare(declaredVariables, declaration, imaginary.Nodes);
        return new ComplexAffineMatrix(real, imaginary);
    }

    /// <summary>A number that can change between solves.</summary>
    public Parameter Parameter(string name, double value)
    {
        var scalar = new Declaration(name);
        return new Parameter(Declare(declaredParameters, scalar, [NewParameter(value, scalar)])[0]);
    }

    /// <summary>A vector that can change between solves.</summary>
    public ParameterVector Parameter(string name, ReadOnlySpan<double> value)
    {
        var vector = new Declaration(name, value.Length);
        Node[] entries = [.. value.ToArray().Select((entry, i) => NewParameter(entry, vector, i))];
        return new ParameterVector(Declare(declaredParameters, vector, entries));
    }

    /// <summary>A matrix that can change between solves. Every entry is stored, zero or not.</summary>
    public ParameterMatrix Parameter(string name, double[,] value)
    {
        ArgumentNullException.ThrowIfNull(value);
        var declaration = new Declaration(name, value.GetLength(0), value.GetLength(1));
        var matrix = new ParameterMatrix(this, declaration, (i, j) => NewParameter(value[i, j], declaration, i, j));
        Declare(declaredParameters, declaration, matrix.Nodes);
        return matrix;
    }

    /// <summary>A matrix that can change between solves, given by its rows.</summary>
    /// <exception cref="ArgumentException">The rows differ in length.</exception>
    [OverloadResolutionPriority(-1)]
    public ParameterMatrix Parameter(string name, double[][] value) => Parameter(name, AffineMatrix.Rectangular(value));

    /// <summary>Makes an array the home of a matrix parameter's values, so that what is written to it counts.</summary>
    internal double[,] Lend(Declaration matrix, double[,] values)
    {
        lenders.Add(matrix);
        return matrix.Lent = values;
    }

    /// <summary>Reads a lent array for the last time. Its holder then has a copy, which later changes leave alone.</summary>
    internal void TakeBack(Declaration matrix)
    {
        if (matrix.Lent is not null)
        {
            foreach (Node entry in matrix.Nodes)
            {
                parameters[((Symbol)entry).Index] = entry.Evaluate([]);
            }

            matrix.Lent = null;
            lenders.Remove(matrix);
        }
    }

    /// <summary>Takes back every lent array, and returns all the values, to be saved or overwritten.</summary>
    private Span<double> TakeBackParameters()
    {
        while (lenders.Count > 0)
        {
            TakeBack(lenders[^1]);
        }

        return ParameterValues;
    }

    private static Node[] Declare(List<Declaration> list, Declaration declaration, Node[] entries)
    {
        list.Add(declaration);
        return declaration.Nodes = entries;
    }

    private Symbol NewVariable(Declaration declaration, int row = -1, int column = -1)
    {
        compiled = null;
        columns.Add(new Symbol(this, isVariable: true, columns.Count, declaration, row, column));
        return columns[^1];
    }

    private Symbol NewParameter(double value, Declaration declaration, int row = -1, int column = -1)
    {
        var parameter = new Symbol(this, isVariable: false, parameters.Count, declaration, row, column);
        parameter.Check(value);
        parameters.Add(value);
        return parameter;
    }
}
