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
        int lastWithCost = ReadCost(reader, model, variables);
        int lastMatrix = 0;
        string extension = "";
        while (reader.NextContent("\"#"))
        {
            if (reader.Line.TrimStart()[0] == '*')
            {
                extension = ReadExtension(reader, extension);
            }
            else
            {
                lastMatrix = Math.Max(lastMatrix, ReadEntry(reader, model, variables, blocks));
            }
        }

        // The format has no end mark, but files list their matrices in order, so a cut loses the last ones. A whole file lacks
        // them if it does not use its last variables, and several of those would hardly have a cost.
        if (lastMatrix < variables)
        {
            string missing = $"any entry of matrix {variables} (if that is zero, list one entry 0)";
            bool plausible = reader.LineIsEnded && (lastMatrix == variables - 1 || lastWithCost <= lastMatrix);
            reader.Warn(plausible ? $"the file may be cut short: it ends before {missing}" : throw reader.CutShort(missing));
        }

        return model;
    }

    /// <summary>
    /// Reads a comment, and returns the section that it is in. SCIP-SDP lists integer variables and blocks of rank one in
    /// comments such as *3, under *INTEGER and *RANK1.
    /// </summary>
    private static string ReadExtension(LineReader reader, string section)
    {
        var fields = new Fields(reader, "*");
        string word = fields.Next().ToString().ToUpperInvariant();
        if (word is "INTEGER" or "RANK1")
        {
            return word;
        }

        if (section.Length > 0 && int.TryParse(word, out _))
        {
            if (section == "RANK1")
            {
                throw reader.Error("a block must have rank 1, which is not convex; remove *RANK1 to solve the relaxation");
            }

            reader.RequireRelaxation();
        }

        return section;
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

    /// <summary>Returns the number of the last variable that has a cost, counted from 1.</summary>
    private static int ReadCost(LineReader reader, ConicModel model, int variables)
    {
        int last = 0;
        Fields fields = default;
        for (int j = 0; j < variables; j++)
        {
            Continue(reader, ref fields, "the last cost");
            double cost = fields.Number("a cost");
            model.Cost.Add(j, 0, cost);
            last = cost == 0 ? last : j + 1;
        }

        EndList(reader, ref fields, $"{variables} costs");
        return last;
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

        // The slack is Σ Fᵢxᵢ - F₀.
        double scaled = i == j ? value : value * Svec.Root2;
        model.AddToRow(block.Row + block.OffsetOf(i, j), matrix - 1, matrix == 0 ? -scaled : scaled, mirrored: i != j);
        return matrix;
    }
}
