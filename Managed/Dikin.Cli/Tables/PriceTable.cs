using Dikin.Formats;

namespace Dikin.Cli.Tables;

/// <summary>Prices from a CSV file: one column an asset, one row a period, oldest first.</summary>
/// <param name="FileName">The name to use in messages.</param>
/// <param name="Names">The assets.</param>
/// <param name="Dates">Each row's date as the file spells it; null if it has none.</param>
/// <param name="Prices">At least two rows of positive prices, with NaN for an empty cell.</param>
/// <param name="Warnings">What was guessed or left out.</param>
internal sealed record PriceTable(
    string FileName, string[] Names, string[]? Dates, double[][] Prices, IReadOnlyList<string> Warnings)
{
    private static readonly HashSet<string> TimeNames = new(
        [
            "", "#", "date", "dates", "datetime", "day", "week", "month", "year", "period", "time", "timestamp", "index",
            "unnamed: 0", "datum", "fecha", "data",
        ],
        StringComparer.OrdinalIgnoreCase);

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
        (string[] header, List<CsvRow> rows) = Body(table);
        int dateColumn = DateColumn(header, rows);
        int[] assets = AssetColumns(table, header, rows, dateColumn);
        int[] order = dateColumn < 0 ? [.. Enumerable.Range(0, rows.Count)] : CellDates.Order(table, rows, dateColumn);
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
        return order.Length < 2 ? throw table.Error(0, "at least two rows of prices are needed") : new PriceTable(
            fileName, Array.ConvertAll(assets, j => header[j]),
            dateColumn < 0 ? null : Array.ConvertAll(order, i => rows[i].Cells[dateColumn]),
            Array.ConvertAll(order, i => prices[i]), table.Warnings);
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

    private static bool IsValue(string cell) => CellNumbers.IsNumber(cell) || CellDates.IsDate(cell);

    /// <summary>
    /// Parts the title, the header and any closing notes from the rows of prices, which get the header's width.
    /// </summary>
    private static (string[] Header, List<CsvRow> Rows) Body(CsvTable table)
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
        string[]? header = table.Rows[..first].AsEnumerable().Reverse().Select(row => row.Cells)
            .MaxBy(cells => cells.Where(cell => cell.Length > 0).Distinct().Count());
        if (header is null)
        {
            table.Warn(rows[0].Line, "there is no header, so the assets are named by their columns");
            header = [.. Enumerable.Range(1, rows[0].Cells.Length).Select(j => $"column {j}")];
        }
        else if (rows.TrueForAll(row => row.Cells.Length == header.Length + 1) && CellDates.IsDate(rows[0].Cells[0])
            && !TimeNames.Contains(header[0]) && rows.Exists(row => row.Cells[^1].Length > 0))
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

        return (header[..width], rows);
    }

    private static int DateColumn(string[] header, List<CsvRow> rows)
    {
        const int Probes = 5;
        int dated = Enumerable.Range(0, header.Length).FirstOrDefault(
            j => 2 * rows.Take(Probes).Count(row => CellDates.IsDate(row.Cells[j])) > Math.Min(Probes, rows.Count), -1);

        // Tickers such as DAY and DATA are prices, which would not be in order.
        bool Counts(int j) =>
            TimeNames.Contains(header[j])
                && (header[j].Length == 0 || header[j].StartsWith("date", StringComparison.OrdinalIgnoreCase)
            || rows.TrueForAll(row => row.Cells[j].Length > 0 && row.Cells[j].All(char.IsAsciiDigit)));
        return dated >= 0 ? dated
            : Counts(0) ? 0 : Array.FindIndex(header, name => name.Equals("date", StringComparison.OrdinalIgnoreCase));
    }

    private static int[] AssetColumns(CsvTable table, string[] header, List<CsvRow> rows, int dateColumn)
    {
        long line = Math.Max(rows[0].Line - 1, 1);
        List<int> assets = [];
        HashSet<string> names = [];
        for (int j = 0; j < header.Length; j++)
        {
            // A column before the dates with no name of its own numbers the rows.
            if (j == dateColumn || (j < dateColumn && header[j].ToUpperInvariant() is "" or "#" or "INDEX" or "UNNAMED: 0"))
            {
                continue;
            }

            if (!rows.Exists(row => CellNumbers.IsNumber(row.Cells[j])))
            {
                table.Warn(0, $"column {j + 1}, {LineReader.Quote(header[j])}, has no prices and is left out");
                continue;
            }

            if (header[j].Length == 0 || !names.Add(header[j]))
            {
                throw table.Error(line, header[j].Length == 0
                    ? $"column {j + 1} has no name"
                    : $"two columns are named {LineReader.Quote(header[j])}");
            }

            assets.Add(j);
        }

        if (names.Count(name => name.ToUpperInvariant() is "OPEN" or "HIGH" or "LOW" or "CLOSE" or "VOLUME") >= 4)
        {
            throw table.Error(line, "the columns are the open, high, low and close of one asset; give one column for each asset");
        }

        return assets.Count > 0 ? [.. assets] : throw table.Error(line, "there is no column of prices");
    }
}
