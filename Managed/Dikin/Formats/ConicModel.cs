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

    // By the row of a hypograph's last entry: the variable that is added to it, or for a dual one the row that fixes its sign.
    private readonly Dictionary<int, int> slackColumns = [], signRows = [];
    private int variables, rows, vectorRows, nonzeros;
    private EntryList? a = new(reader), b = new(reader), q = new(reader);

    /// <summary>The cost in the file's own sense, by the standard form's columns.</summary>
    public EntryList Cost => q!;

    public double Constant { get; set; }

    public IReadOnlyList<ConicBlock> VariableBlocks => variableBlocks;

    public IReadOnlyList<ConicBlock> RowBlocks => rowBlocks;

    public override (int Rows, int Nonzeros) Counts => (rowBlocks.Sum(block => block.Length), nonzeros);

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

    /// <summary>Turns a power cone into a hypograph or its dual. Call it after all blocks, and before any entries.</summary>
    public void Reshape(ConicBlock block, LastEntry last)
    {
        int row = block.RowOf(block.Size - 1);
        if (last == LastEntry.OrLess)
        {
            slackColumns[row] = AddVariables("slack", slackColumns.Count, 1, BlockShape.Plain).Column;
            Put(row, slackColumns[row], 1, mirrored: false);
        }
        else if (last == LastEntry.Nonpositive)
        {
            signRows[row] = AddBlock("", 0, 1, BlockShape.Plain, null).Row;
        }
    }

    /// <summary>The row that holds the negative of another, to fix its sign; -1 for none.</summary>
    public int SignRowOf(int row) => signRows.GetValueOrDefault(row, -1);

    /// <summary>Adds a variable's coefficient to the slack of a row, or with column -1 its constant.</summary>
    public void AddToRow(int row, int column, double value, bool mirrored)
    {
        nonzeros += column >= 0 && value != 0 ? 1 : 0;
        Put(row, column, value, mirrored);
    }

    /// <summary>Builds the standard form, once, and lets go of the entries.</summary>
    public override Problem ToProblem()
    {
        int column = 0;
        foreach (ConicBlock block in variableBlocks)
        {
            for (int k = 0; k < block.Length && block.Shape != BlockShape.Free; k++)
            {
                Put(block.RowOf(k), column + k, block.Sign, mirrored: false);
            }

            column += block.Length;
        }

        double[] cost = Cost.ToVector(variables);
        for (int j = 0; j < variables && Maximize; j++)
        {
            cost[j] = 0 - cost[j];
        }

        var problem = new Problem(
            SparseMatrix.Zero(variables, variables), cost, a!.ToMatrix(rows, variables), b!.ToMatrix(rows, 1), [.. cones],
            Maximize ? 0 - Constant : Constant);
        a = b = q = null;
        return problem;
    }

    public override IReadOnlyList<string> VariableNames() =>
        [.. variableBlocks.SelectMany(block => block.Entries()).Select(entry => entry.Name)];

    public override FileConstraint ConstraintAt(int row, Cone cone)
    {
        row = signRows.Where(pair => pair.Value == row).Select(pair => pair.Key).FirstOrDefault(row);
        ConicBlock block = rowBlocks.Concat(variableBlocks).First(
            candidate => candidate.Shape != BlockShape.Free && row >= candidate.Row && row < candidate.Row + candidate.Length);
        string name = cone.IsSeparable ? block.Entries().ElementAt(row - block.Row).Name
            : block.Shape == BlockShape.Matrix ? block.Name
            : $"{block.Entries().First().Name}..{block.Entries().Last().Name}";
        string side = !cone.IsSeparable ? FileConstraint.Cone
            : cone.IsEquality ? FileConstraint.Equal
            : block.Sign < 0 ? FileConstraint.Upper : FileConstraint.Lower;
        return new FileConstraint(name, IsBound: variableBlocks.Contains(block), side);
    }

    public override IEnumerable<FileValue> Variables(Point point)
    {
        int column = 0;
        foreach (ConicBlock block in variableBlocks)
        {
            foreach ((string name, int offset, double scale) in block.Entries())
            {
                double dual = block.Shape == BlockShape.Free ? 0 : block.Sign * DualOf(point, block.RowOf(offset)) / scale;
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
                double value = point.S[row] - (slackColumns.TryGetValue(row, out int column) ? point.X[column] : 0);
                yield return new FileValue(name, block.Sign * value / scale, block.Sign * DualOf(point, row) / scale);
            }
        }
    }

    private double DualOf(Point point, int row) => point.Z[row] - (signRows.TryGetValue(row, out int copy) ? point.Z[copy] : 0);

    /// <summary>The slack is b - Ax, so a coefficient goes into A negated.</summary>
    private void Put(int row, int column, double value, bool mirrored)
    {
        (column < 0 ? b : a)!.Add(row, Math.Max(column, 0), column < 0 ? value : -value, mirrored);
        if (signRows.Count > 0 && signRows.TryGetValue(row, out int copy))
        {
            Put(copy, column, -value, mirrored);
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

        // The rows of a matrix take no memory unless the file fills them.
        rows = reader.CheckSize(rows + ConicBlock.LengthOf(size, shape), "rows", bytesEach: 0);
        vectorRows = reader.CheckSize(vectorRows + (shape == BlockShape.Matrix ? 0L : size), "rows");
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
