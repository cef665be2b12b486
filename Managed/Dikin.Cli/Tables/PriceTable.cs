using Dikin.Formats;

namespace Dikin.Cli.Tables;

/// <summary>Prices from a CSV file: one column an asset, one row a period, oldest first.</summary>
/// <param name="FileName">The name to use in messages.</param>
/// <param name="Names">The assets.</param>
/// <param name="Dates">Each row's date as the file spells it; null if it has none.</param>
/// <param name="Prices">At least two rows of positive prices, with NaN for an empty cell.</param>
/// <param name="Origin">A line that says which columns were used, and in what order the rows.</param>
/// <param name="Warnings">What was guessed or left out.</param>
internal sealed record PriceTable(
    string FileName, string[] Names, string[]? Dates, double[][] Prices, string Origin, IReadOnlyList<string> Warnings)
{
    /// <summary>Reads a file, or standard input for "-", and prints its warnings.</summary>
    public static PriceTable Read(Terminal terminal, string path)
    {
        PriceTable table = terminal.Read(path, Read);
        terminal.Warn(table.Warnings);
        return table;
    }

    public static PriceTable Read(Stream stream, string fileName)
    {
        CsvTable table = CsvTable.Read(stream, fileName);
        (string[] header, List<CsvRow> rows, bool quotes) = Body(table);
        var time = TimeColumns.Find(header, rows);
        QuoteColumn[] columns = AssetColumns.Find(table, header, rows, time, quotes);
        int[] assets = Array.ConvertAll(columns, column => column.Index);
        string[]? dates = time.Dating.Length == 0 ? null : [.. rows.Select(time.DateOf)];
        int[] order = dates is null ? [.. Enumerable.Range(0, rows.Count)] : CellDates.Order(table, rows, dates);
        var numbers = new CellNumbers(table, rows.SelectMany(row => assets.Select(j => (row.Line, row.Cells[j]))));

        double Price(CsvRow row, int j)
        {
            double price = CellNumbers.IsMissing(row.Cells[j]) ? double.NaN : numbers.Parse(row.Line, row.Cells[j], header[j]);
            return price is (>= 1e-100 and <= 1e100) or double.NaN ? price : throw table.Error(
                row.Line, $"the price of {LineReader.Quote(header[j])} is {LineReader.Quote(row.Cells[j])}, but must be "
                + (price > 0 ? "between 1e-100 and 1e100" : "positive; give prices, not returns, and leave a missing one empty"));
        }

        double[][] prices = [.. rows.Select(row => Array.ConvertAll(assets, j => Price(row, j)))];
        order = Array.FindAll(order, i => !Array.TrueForAll(prices[i], double.IsNaN));
        if (order.Length < 2)
        {
            throw table.Error(0, "at least two rows of prices are needed");
        }

        string sequence = dates is null
            ? "without dates, so the first row is taken as the oldest"
            : $"from {dates[order[0]]} to {dates[order[^1]]} by column {string.Join(" and ", time.Dating.Select(j => j + 1))}, "
                + Describe(order);
        return new PriceTable(
            fileName, Array.ConvertAll(columns, column => column.Asset),
            dates is null ? null : Array.ConvertAll(order, i => dates[i]), Array.ConvertAll(order, i => prices[i]),
            Terminal.Printable($"prices: {AssetColumns.List(assets.Select(j => header[j]))}; {sequence}"), table.Warnings);
    }

    /// <summary>The asset that lacks the most prices, quoted for a message.</summary>
    public string Sparsest() =>
        LineReader.Quote(Names[Enumerable.Range(0, Names.Length).MaxBy(j => Prices.Count(row => double.IsNaN(row[j])))]);

    /// <summary>The rows in which every asset has a price.</summary>
    public PriceTable CompleteRows()
    {
        int[] kept = [.. Enumerable.Range(0, Prices.Length).Where(i => !Array.Exists(Prices[i], double.IsNaN))];
        if (kept.Length < 2)
        {
            throw new InputFileException(
                FileName, 0, $"fewer than two rows have a price for every asset; {Sparsest()} lacks the most");
        }

        return this with
        {
            Dates = Dates is null ? null : Array.ConvertAll(kept, i => Dates[i]),
            Prices = Array.ConvertAll(kept, i => Prices[i]),
        };
    }

    /// <summary>Each price over the asset's last one before it, [period, asset]; 1 where either is missing.</summary>
    public double[,] Relatives()
    {
        var relatives = new double[Prices.Length - 1, Names.Length];
        double[] last = [.. Prices[0]];
        for (int i = 1; i < Prices.Length; i++)
        {
            for (int j = 0; j < last.Length; j++)
            {
                double ratio = Prices[i][j] / last[j];
                relatives[i - 1, j] = double.IsNaN(ratio) ? 1 : ratio;
                last[j] = double.IsNaN(Prices[i][j]) ? last[j] : Prices[i][j];
            }
        }

        return relatives;
    }

    private static string Describe(int[] order) =>
        order.SequenceEqual(order.Order()) ? "in the file's order"
        : order.SequenceEqual(order.OrderDescending()) ? "in the reverse of the file's order"
        : "with the file's rows sorted";

    private static bool IsValue(string cell) => CellNumbers.IsNumber(cell) || CellDates.IsDate(cell);

    /// <summary>
    /// Parts the title, the header and any closing notes from the rows of prices, which get the header's width. Also says
    /// whether the header has a row for the kinds of quote.
    /// </summary>
    private static (string[] Header, List<CsvRow> Rows, bool Quotes) Body(CsvTable table)
    {
        // Prices start at the first row of values. A title such as "Exported,2024-01-31" has words or too few cells.
        int usual = table.Rows.CountBy(row => row.Cells.Length).MaxBy(count => (count.Value, count.Key)).Key;
        int first = table.Rows.FindIndex(row => 2 * row.Cells.Length > usual && Array.Exists(row.Cells, CellNumbers.IsNumber)
            && (IsValue(row.Cells[0]) || CellNumbers.IsMissing(row.Cells[0]))
            && 2 * row.Cells.Count(cell => IsValue(cell) || CellNumbers.IsMissing(cell)) >= row.Cells.Length);
        if (first < 0)
        {
            throw table.Error(
                table.Rows[Math.Min(1, table.Rows.Count - 1)].Line,
                "no row of prices was found; expected a date, or none, and then one number for each asset");
        }

        List<CsvRow> rows = table.Rows[first..];
        while (rows[^1].Cells.Count(cell => cell.Length > 0) < usual && !Array.Exists(rows[^1].Cells, IsValue)
            && rows[^1].Cells[0] is [char letter, ..] && !char.IsAsciiDigit(letter))
        {
            rows.RemoveAt(rows.Count - 1);
        }

        if (first + rows.Count < table.Rows.Count)
        {
            table.Warn(table.Rows[first + rows.Count].Line, "the text below the prices is ignored");
        }

        // Of several rows above the prices, the header is the last with the most different names.
        List<string[]> above = table.Rows[..first].ConvertAll(row => row.Cells);
        string[]? joined = QuoteColumn.JoinHeaders(above, usual);
        string[]? header =
            joined ?? above.AsEnumerable().Reverse().MaxBy(cells => cells.Where(cell => cell.Length > 0).Distinct().Count());
        if (header is null)
        {
            table.Warn(rows[0].Line, "there is no header, so the assets are named by their columns");
            header = [.. Enumerable.Range(1, rows[0].Cells.Length).Select(j => $"column {j}")];
        }
        else if (rows.TrueForAll(row => row.Cells.Length == header.Length + 1) && CellDates.IsDate(rows[0].Cells[0])
            && !TimeColumns.IsTimeName(header[0]) && rows.Exists(row => row.Cells[^1].Length > 0))
        {
            // R leaves out the header of its row names.
            header = ["", .. header];
        }

        int width = Array.FindLastIndex(header, cell => cell.Length > 0) + 1;
        foreach (CsvRow row in rows)
        {
            if (row.Cells.Length < width || Array.FindLastIndex(row.Cells, cell => cell.Length > 0) >= width)
            {
                throw table.Error(row.Line, $"the row has {row.Cells.Length} cells, but the header names {width} columns"
                    + (row.Cells.Length > width && table.Separator == ',' ? "; a number with a comma needs quotation marks"
                        : ""));
            }
        }

        return (header[..width], rows, joined is not null);
    }
}
