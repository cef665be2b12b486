using Dikin.Cones;

namespace Dikin.Formats;

/// <summary>Reads the SDPA sparse format: minimize cᵀx subject to Σ Fᵢxᵢ - F₀ ⪰ 0.</summary>
internal static class SdpaReader
{
    private const string CommentMarks = "\"*#", Separators = ",(){}", HeaderSeparators = Separators + "=";

    public static ConicModel Read(LineReader reader)
    {
        var model = new ConicModel(reader);
        int variables = ReadCount(reader, "the number of variables");
        model.AddVariables("x", 1, variables, BlockShape.Free);
        List<ConicBlock> blocks =
            ReadBlocks(reader, model, reader.CheckSize(ReadCount(reader, "the number of blocks"), "blocks"));
        ReadCost(reader, model, variables);

        // The format has no end mark, but files list their matrices in order, so a cut loses the last one.
        bool complete = false;
        while (reader.NextContent(CommentMarks))
        {
            complete |= ReadEntry(reader, model, variables, blocks) == variables;
        }

        return complete ? model : throw reader.CutShort($"any entry of matrix {variables} (if that is zero, list one entry 0)");
    }

    private static int ReadCount(LineReader reader, string what) =>
        reader.NextContent(CommentMarks) ? new Fields(reader, HeaderSeparators).Integer(what, 1) : throw reader.CutShort(what);

    private static List<ConicBlock> ReadBlocks(LineReader reader, ConicModel model, int count)
    {
        List<ConicBlock> blocks = [];
        Fields fields = default;
        while (blocks.Count < count)
        {
            Continue(reader, ref fields, "the last block size");
            int size = fields.Integer("a block size", -int.MaxValue);
            BlockShape shape = size < 0 ? BlockShape.Diagonal
                : size > 0 ? BlockShape.Matrix
                : throw reader.Error("a block size is 0");
            blocks.Add(model.AddRows($"block{blocks.Count + 1}", 1, Math.Abs(size), shape));
        }

        EndList(reader, ref fields, $"{count} block sizes");
        return blocks;
    }

    private static void ReadCost(LineReader reader, ConicModel model, int variables)
    {
        Fields fields = default;
        for (int j = 0; j < variables; j++)
        {
            Continue(reader, ref fields, "the last cost");
            model.Cost.Add(j, 0, fields.Number("a cost"));
        }

        EndList(reader, ref fields, $"{variables} costs");
    }

    /// <summary>Finds the next field of a list that may run over several lines.</summary>
    private static void Continue(LineReader reader, ref Fields fields, string last)
    {
        while (fields.AtEnd)
        {
            fields = reader.NextContent(CommentMarks) ? new Fields(reader, HeaderSeparators) : throw reader.CutShort(last);
        }
    }

    /// <summary>Words may follow a list, but a further number means that it does not match its count.</summary>
    private static void EndList(LineReader reader, ref Fields fields, string expected)
    {
        if (Fields.TryParse(fields.Next(), out _))
        {
            throw reader.Error($"there are more numbers than the {expected} declared (a comma separates numbers here)");
        }
    }

    /// <summary>Reads one entry and returns the number of its matrix.</summary>
    private static int ReadEntry(LineReader reader, ConicModel model, int variables, List<ConicBlock> blocks)
    {
        var fields = new Fields(reader, Separators);
        if (fields.AtEnd)
        {
            return 0;
        }

        int matrix = fields.Integer("the matrix number", 0, variables);
        ConicBlock block = blocks[fields.Integer("the block number", 1, blocks.Count) - 1];
        int i = fields.Integer("the row", 1, block.Size) - 1, j = fields.Integer("the column", 1, block.Size) - 1;
        double value = fields.Number("the value");
        fields.End(CommentMarks);
        if (i != j && block.Shape == BlockShape.Diagonal && value != 0)
        {
            throw reader.Error($"entry ({i + 1}, {j + 1}) is off the diagonal of a diagonal block");
        }

        // s = Σ Fᵢxᵢ - F₀ = b - Ax, so both A and b take the file's entries negated.
        (matrix == 0 ? model.B : model.A).Add(
            block.Row + block.OffsetOf(i, j), Math.Max(matrix - 1, 0), i == j ? -value : -value * Svec.Root2, mirrored: i != j);
        return matrix;
    }
}
