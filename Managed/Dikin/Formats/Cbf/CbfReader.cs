using System.Globalization;
using Dikin.Cones;

namespace Dikin.Formats;

/// <summary>
/// Reads the Conic Benchmark Format, versions 1 to 4. Its rows are Ax + b ∈ K.
/// </summary>
internal sealed class CbfReader(LineReader reader)
{
    private const string Comment = "#";

    private readonly ConicModel model = new(reader);
    private readonly HashSet<string> seen = [];
    private readonly List<double[]> powerWeights = [], dualPowerWeights = [];
    private readonly List<FileCone> variableCones = [], rowCones = [];
    private readonly List<int> variableOrders = [], rowOrders = [];
    private readonly List<ConicBlock> rowBlocks = [], matrixRows = [];
    private readonly List<(ConicBlock Block, int Column)> matrixVariables = [];
    private readonly List<int> rowStarts = [];
    private string keyword = "";
    private int variables, rows;
    private bool laidOut;

    public ConicModel Read()
    {
        while (reader.NextContent(Comment))
        {
            var fields = new Fields(reader);
            string previous = keyword;
            keyword = fields.Next().ToString().ToUpperInvariant();
            if (keyword == "CHANGE")
            {
                reader.Warn("the file holds further instances; only the first is read");
                reader.SkipRest();
                break;
            }

            if (Fields.TryParse(keyword, out _))
            {
                throw reader.Error($"expected a keyword, not a number: {previous} has more lines than it declares");
            }

            if (!seen.Add(keyword))
            {
                throw reader.Error($"{keyword} appears twice");
            }

            fields.End(Comment);
            if (!ReadStructure() && !ReadData())
            {
                throw reader.Error($"{LineReader.Quote(keyword)} is not a keyword of CBF versions 1 to 4");
            }
        }

        return Finish();
    }

    private Fields NextLine() =>
        reader.NextContent(Comment) ? new Fields(reader) : throw reader.CutShort($"the end of {keyword}");

    private int ReadInteger(string what, int least = 0, int most = int.MaxValue)
    {
        Fields fields = NextLine();
        int value = fields.Integer(what, least, most);
        fields.End(Comment);
        return value;
    }

    private double ReadNumber(string what)
    {
        Fields fields = NextLine();
        double value = fields.Number(what);
        fields.End(Comment);
        return value;
    }

    private (int, int) ReadPair(string first, string second)
    {
        Fields fields = NextLine();
        (int, int) pair = (fields.Integer(first), fields.Integer(second));
        fields.End(Comment);
        return pair;
    }

    private bool ReadStructure()
    {
        if (laidOut && keyword is "VAR" or "CON" or "PSDVAR" or "PSDCON")
        {
            throw reader.Error($"{keyword} must come before the coefficients");
        }

        switch (keyword)
        {
            case "VER":
                ReadInteger("the version", 1, 4);
                break;
            case "OBJSENSE":
                ReadSense();
                break;
            case "POWCONES" or "POW*CONES":
                ReadWeights(keyword == "POWCONES" ? powerWeights : dualPowerWeights);
                break;
            case "VAR":
                variables = ReadCones(variableCones, "variables");
                break;
            case "CON":
                rows = ReadCones(rowCones, "rows");
                break;
            case "PSDVAR" or "PSDCON":
                ReadOrders(keyword == "PSDVAR" ? variableOrders : rowOrders);
                break;
            case "PSDVARRANK1" or "PSDCONRANK1":
                throw reader.Error($"{keyword} asks for rank 1, which is not convex; remove it to solve the relaxation");
            case "INT":
                ReadIntegers();
                break;
            default:
                return false;
        }

        return true;
    }

    private void ReadSense()
    {
        Fields fields = NextLine();
        model.Maximize = fields.Next().ToString().ToUpperInvariant() switch
        {
            "MIN" => false,
            "MAX" => true,
            string other => throw reader.Error($"the objective sense must be MIN or MAX, not {LineReader.Quote(other)}"),
        };
        fields.End(Comment);
    }

    private void ReadWeights(List<double[]> table)
    {
        (int count, int declared) = ReadPair("the number of power cones", "the number of weights");
        long heading = reader.Number, total = 0;
        while (table.Count < count)
        {
            List<double> weights = [];
            for (int length = ReadInteger("the number of weights", 1); weights.Count < length;)
            {
                weights.Add(
                    ReadNumber("a weight") is > 0 and double weight ? weight : throw reader.Error("a weight must be positive"));
            }

            table.Add([.. weights]);
            total += weights.Count;
        }

        if (total != declared)
        {
            throw reader.Error(heading, $"{declared} weights are declared, but {total} are listed");
        }
    }

    private int ReadCones(List<FileCone> cones, string what)
    {
        (int declared, int count) = ReadPair($"the number of {what}", "the number of cones");
        long heading = reader.Number, total = 0;
        reader.CheckSize(declared, what);
        while (cones.Count < count)
        {
            Fields fields = NextLine();
            string kind = fields.Next().ToString().ToUpperInvariant();
            int size = fields.Integer("the cone's size", 1, declared);
            fields.End(Comment);
            cones.Add(ConeOf(kind, size));
            total += size;
        }

        return total == declared
            ? declared
            : throw reader.Error(heading, $"{declared} {what} are declared, but the cones hold {total}");
    }

    private FileCone ConeOf(string kind, int size)
    {
        double[]? weights = null;
        string name = kind;
        if (kind.Split(':') is [['@', .. string number], ['P', 'O', 'W', ..] and string power]
            && int.TryParse(number, NumberStyles.None, null, out int index))
        {
            name = power;
            bool dual = name[^1] == '*';
            weights = (dual ? dualPowerWeights : powerWeights).ElementAtOrDefault(index)
                ?? throw reader.Error($"no earlier {(dual ? "POW*CONES" : "POWCONES")} section has an entry {index}");
        }

        return FileCone.Named(reader, reader.Number, name, size, weights) ?? throw reader.Error(
            $"{LineReader.Quote(kind)} is not a cone: expected F, L+, L-, L=, Q, QR, ONENORM, INFNORM, SVECPSD, "
            + "or EXP, GMEAN, GMEANABS, @k:POW or @k:POWH with or without a *");
    }

    private void ReadOrders(List<int> orders)
    {
        long total = 0;
        for (int count = ReadInteger("the number of matrices"); orders.Count < count;)
        {
            orders.Add(ReadInteger("the order of a matrix", 1));
            total += ConicBlock.LengthOf(orders[^1], BlockShape.Matrix);

            // A matrix variable takes memory for every entry, and a constraint only for those that the file lists.
            reader.CheckSize(total, "matrix entries", bytesEach: orders == variableOrders ? 48 : 0);
        }
    }

    private void ReadIntegers()
    {
        for (int count = ReadInteger("the number of integer variables"); count > 0; count--)
        {
            reader.RequireRelaxation();
            ReadInteger("the variable", 0, variables - 1);
        }
    }

    /// <summary>
    /// Fixes the order of the rows: scalar cones before matrices, and within each the constraints before the variables.
    /// </summary>
    private void LayOut()
    {
        if (laidOut)
        {
            return;
        }

        int row = 0, column = 0;
        List<(ConicBlock Block, LastEntry Last)> scalars = [];
        foreach ((int size, BlockShape shape, Cone? cone, LastEntry last) in rowCones)
        {
            rowBlocks.Add(model.AddRows("r", row, size, shape, cone));
            scalars.Add((rowBlocks[^1], last));
            rowStarts.Add(row);
            row += size;
        }

        foreach ((int size, BlockShape shape, Cone? cone, LastEntry last) in variableCones)
        {
            scalars.Add((model.AddVariables("x", column, size, shape, cone).Block, last));
            column += size;
        }

        rowOrders.ForEach(order => matrixRows.Add(model.AddRows($"R{matrixRows.Count}", 0, order, BlockShape.Matrix)));
        variableOrders.ForEach(
            order => matrixVariables.Add(model.AddVariables($"X{matrixVariables.Count}", 0, order, BlockShape.Matrix)));
        scalars.ForEach(scalar => model.Reshape(scalar.Block, scalar.Last));
        laidOut = true;
    }

    private bool ReadData()
    {
        if (keyword == "OBJBCOORD")
        {
            model.Constant = ReadNumber("the objective's constant");
            return true;
        }

        if (keyword is not ("OBJFCOORD" or "OBJACOORD" or "FCOORD" or "ACOORD" or "BCOORD" or "HCOORD" or "DCOORD"))
        {
            return false;
        }

        LayOut();
        for (int count = ReadInteger("the number of entries"); count > 0; count--)
        {
            Fields fields = NextLine();
            ReadEntry(ref fields);
            fields.End(Comment);
        }

        return true;
    }

    private void ReadEntry(ref Fields fields)
    {
        if (keyword[0] is 'H' or 'D')
        {
            ConicBlock block = matrixRows[fields.Integer("the matrix constraint", 0, matrixRows.Count - 1)];
            int variable = keyword[0] == 'H' ? fields.Integer("the variable", 0, variables - 1) : -1;
            (int offset, double entry, bool offDiagonal) = ReadMatrixEntry(ref fields, block);
            model.AddToRow(block.Row + offset, variable, entry, offDiagonal);
        }
        else if (keyword[0] == 'O')
        {
            (int column, double value, bool mirrored) = ReadTerm(ref fields, matrix: keyword[3] == 'F');
            model.Cost.Add(column, 0, value, mirrored);
        }
        else
        {
            int row = fields.Integer("the row", 0, rows - 1), found = rowStarts.BinarySearch(row);
            ConicBlock block = rowBlocks[found < 0 ? ~found - 1 : found];
            (int column, double value, bool mirrored) =
                keyword[0] == 'B' ? (-1, fields.Number("the value"), false) : ReadTerm(ref fields, matrix: keyword[0] == 'F');
            if (block.Shape != BlockShape.Free)
            {
                model.AddToRow(block.RowOf(row - block.First), column, block.Sign * value, mirrored);
            }
        }
    }

    /// <summary>Reads a coefficient of a scalar variable, or of an entry of a matrix variable.</summary>
    private (int Column, double Value, bool Mirrored) ReadTerm(ref Fields fields, bool matrix)
    {
        if (!matrix)
        {
            return (fields.Integer("the variable", 0, variables - 1), fields.Number("the value"), false);
        }

        (ConicBlock block, int column) = matrixVariables[fields.Integer("the matrix variable", 0, matrixVariables.Count - 1)];
        (int offset, double value, bool mirrored) = ReadMatrixEntry(ref fields, block);
        return (column + offset, value, mirrored);
    }

    /// <summary>
    /// Off the diagonal, 2FᵢⱼXᵢⱼ = (√2 Fᵢⱼ)(√2 Xᵢⱼ): coefficients of matrix variables scale just as matrix rows do.
    /// </summary>
    private static (int Offset, double Value, bool Mirrored) ReadMatrixEntry(ref Fields fields, ConicBlock block)
    {
        int i = fields.Integer("the matrix row", 0, block.Size - 1), j = fields.Integer("the matrix column", 0, block.Size - 1);
        return (block.OffsetOf(i, j), fields.Number("the value") * (i == j ? 1 : Svec.Root2), i != j);
    }

    /// <summary>The format has no end mark, so a cut between sections shows only in constraints that have no data.</summary>
    private ConicModel Finish()
    {
        bool Has(params string[] keywords) => seen.Overlaps(keywords);
        string? missing =
            !laidOut && !Has("OBJSENSE") ? "OBJSENSE"
            : !laidOut && !Has("VAR", "PSDVAR") ? "VAR or PSDVAR"
            : rows > 0 && !Has("FCOORD", "ACOORD", "BCOORD", "HCOORD", "DCOORD") ? "ACOORD or FCOORD (0 entries will do)"
            : rowOrders.Count > 0 && !Has("HCOORD", "DCOORD") ? "HCOORD (0 entries will do)"
            : !laidOut && !reader.LineIsEnded ? "any coefficients"
            : null;
        if (missing is not null || !Has("OBJSENSE"))
        {
            throw missing is null ? reader.Error("the file has no OBJSENSE, with MIN or MAX") : reader.CutShort(missing);
        }

        if (!laidOut || (rows > 0 && !Has("FCOORD", "ACOORD", "BCOORD")))
        {
            reader.Warn($"the file may be cut short: it has no coefficients{(laidOut ? " for the rows of CON" : "")}");
        }

        LayOut();
        return model;
    }
}
