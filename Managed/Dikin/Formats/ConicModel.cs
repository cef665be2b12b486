using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>
/// A problem from SDPA or CBF: a linear objective, and blocks of variables and of affine rows that lie in cones.
/// </summary>
internal sealed class ConicModel(LineReader reader) : FileModel
{
    private readonly List<Cone> cones = [];
    private readonly List<ConicBlock> variableBlocks = [], rowBlocks = [];
    private int variables, rows;
    private EntryList? a = new(reader), b = new(reader), q = new(reader);

    /// <summary>The coefficients of the standard form's A, by its rows and columns.</summary>
    public EntryList A => a!;

    /// <summary>The standard form's b.</summary>
    public EntryList B => b!;

    /// <summary>The cost in the file's own sense, by the standard form's columns.</summary>
    public EntryList Cost => q!;

    public double Constant { get; set; }

    /// <summary>
    /// Appends rows in a cone; null stands for the cone of the shape: none, the orthant, or semidefinite matrices.
    /// </summary>
    public ConicBlock AddRows(string name, int first, int size, BlockShape shape, Cone? cone = null)
    {
        rowBlocks.Add(AddBlock(name, first, size, shape, cone));
        return rowBlocks[^1];
    }

    /// <summary>Appends variables, held in their cone by rows -x + s = 0, and returns the column of the first.</summary>
    public (ConicBlock Block, int Column) AddVariables(string name, int first, int size, BlockShape shape, Cone? cone = null)
    {
        int column = variables;
        variables = reader.CheckSize(variables + ConicBlock.LengthOf(size, shape), "variables");
        variableBlocks.Add(AddBlock(name, first, size, shape, cone));
        return (variableBlocks[^1], column);
    }

    /// <summary>Builds the standard form, once, and lets go of the entries.</summary>
    public override Problem ToProblem()
    {
        int column = 0;
        foreach (ConicBlock block in variableBlocks)
        {
            for (int k = 0; k < block.Length && block.Shape != BlockShape.Free; k++)
            {
                A.Add(block.RowOf(k), column + k, -block.Sign);
            }

            column += block.Length;
        }

        double[] cost = Cost.ToVector(variables);
        for (int j = 0; j < variables && Maximize; j++)
        {
            cost[j] = 0 - cost[j];
        }

        var problem = new Problem(
            SparseMatrix.Zero(variables, variables), cost, A.ToMatrix(rows, variables), B.ToVector(rows), [.. cones], Maximize
                ? 0 - Constant
                : Constant);
        a = b = q = null;
        return problem;
    }

    public override IReadOnlyList<string> VariableNames() =>
        [.. variableBlocks.SelectMany(block => block.Entries()).Select(entry => entry.Name)];

    public override IEnumerable<FileValue> Variables(Point point)
    {
        int column = 0;
        foreach (ConicBlock block in variableBlocks)
        {
            foreach ((string name, int offset, double scale) in block.Entries())
            {
                double dual = block.Shape == BlockShape.Free ? 0 : block.Sign * point.Z[block.RowOf(offset)] / scale;
                yield return new FileValue(name, point.X[column++] / scale, dual);
            }
        }
    }

    public override IEnumerable<FileValue> Rows(Point point, bool direction)
    {
        foreach (ConicBlock block in rowBlocks.Where(block => block.Shape != BlockShape.Free))
        {
            foreach ((string name, int offset, double scale) in block.Entries())
            {
                int row = block.RowOf(offset);
                yield return new FileValue(name, block.Sign * point.S[row] / scale, block.Sign * point.Z[row] / scale);
            }
        }
    }

    private ConicBlock AddBlock(string name, int first, int size, BlockShape shape, Cone? cone)
    {
        const int LargestOrder = 46340;
        var block = new ConicBlock(name, first, size, shape, rows);
        if (shape == BlockShape.Free)
        {
            return block;
        }

        rows = reader.CheckSize(rows + ConicBlock.LengthOf(size, shape), "rows");
        if (shape == BlockShape.Matrix && size > LargestOrder)
        {
            throw reader.Error($"a matrix of order {size} is past the limit of {LargestOrder}");
        }

        cone ??= shape == BlockShape.Matrix && size > 1 ? new SemidefiniteCone(size) : new NonnegativeCone(size);
        switch (cones.Count > 0 ? cones[^1] : null, cone)
        {
            case (ZeroCone last, ZeroCone):
                cones[^1] = new ZeroCone(last.Dimension + size);
                break;
            case (NonnegativeCone last, NonnegativeCone):
                cones[^1] = new NonnegativeCone(last.Dimension + size);
                break;
            default:
                cones.Add(cone);
                break;
        }

        return block;
    }
}
