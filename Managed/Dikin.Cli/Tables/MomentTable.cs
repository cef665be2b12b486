using Dikin.Formats;

namespace Dikin.Cli.Tables;

/// <summary>
/// Means and covariances from a CSV file with the header "asset, mean" and then the assets, and one row for each asset.
/// </summary>
internal sealed record MomentTable(
    string FileName, string[] Names, double[] Mean, double[,] Covariance, IReadOnlyList<string> Warnings)
{
    public static MomentTable Read(Stream stream, string fileName)
    {
        CsvTable table = CsvTable.Read(stream, fileName);
        int first =
            table.Rows.FindIndex(row => row.Cells.Length > 2 && row.Cells[1].Equals("mean", StringComparison.OrdinalIgnoreCase));
        if (first < 0)
        {
            throw table.Error(0, "there is no header like 'asset,mean,A,B', with 'mean' second and then the assets");
        }

        CsvRow header = table.Rows[first];
        string[] names = [.. header.Cells.Skip(2).TakeWhile(name => name.Length > 0)];
        List<CsvRow> rows = table.Rows[(first + 1)..];
        int n = names.Length;
        if (n == 0 || rows.Count != n)
        {
            throw table.Error(header.Line, $"the header names {n} assets, but {rows.Count} rows follow");
        }

        if (rows.Find(row => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) != n + 1) is CsvRow odd)
        {
            throw table.Error(odd.Line, $"a row needs a name, a mean and {n} covariances");
        }

        rows = [.. names.Select(name => rows.FindAll(row => row.Cells[0] == name) is [CsvRow row] && names.Count(name) == 1
            ? row
            : throw table.Error(header.Line, $"{LineReader.Quote(name)} must have exactly one column and one row"))];
        var numbers = new CellNumbers(table, rows.SelectMany(row => row.Cells.Skip(1).Select(cell => (row.Line, cell))));
        var covariance = new double[n, n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                covariance[i, j] = numbers.Parse(rows[i].Line, rows[i].Cells[2 + j], names[j]);
                if (j < i && Math.Abs(covariance[i, j] - covariance[j, i]) > 1e-10 * Math.Abs(covariance[i, j]))
                {
                    throw table.Error(
                        rows[i].Line,
                        $"the covariance with {LineReader.Quote(names[j])} differs from the one on line {rows[j].Line}");
                }
            }
        }

        return new MomentTable(
            fileName, names, [.. rows.Select(row => numbers.Parse(row.Line, row.Cells[1], "mean"))], covariance, table.Warnings);
    }

    /// <summary>Refuses a table that cannot be the upper bounds to these lower ones.</summary>
    public void RequireBelow(MomentTable upper)
    {
        if (!Names.SequenceEqual(upper.Names))
        {
            throw new InputFileException(
                upper.FileName, 0, $"its header must name the same assets, in the same order, as {FileName}");
        }

        for (int i = 0; i < Names.Length; i++)
        {
            int j = Enumerable.Range(0, Names.Length).FirstOrDefault(j => Covariance[i, j] > upper.Covariance[i, j], -1);
            if (j >= 0 || Mean[i] > upper.Mean[i])
            {
                string entry = j < 0 ? "mean of" : $"covariance of {LineReader.Quote(Names[j])} and";
                throw new InputFileException(
                    upper.FileName, 0, $"the {entry} {LineReader.Quote(Names[i])} is below its lower bound in {FileName}");
            }
        }
    }
}
