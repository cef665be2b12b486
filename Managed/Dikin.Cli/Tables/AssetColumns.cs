using Dikin.Formats;

namespace Dikin.Cli.Tables;

/// <summary>Picks the columns of a table that hold the assets' prices, and warns of the others.</summary>
internal static class AssetColumns
{
    private const int MostListed = 8;

    /// <summary>The columns, each under its asset's name. Of an asset's quotes, only the closing price is taken.</summary>
    public static QuoteColumn[] Find(CsvTable table, string[] header, List<CsvRow> rows, TimeColumns time, bool quotes)
    {
        long line = Math.Max(rows[0].Line - 1, 1);
        List<QuoteColumn> columns = Numeric(table, header, rows, time, line);

        // LOW and High Yield are assets. Such words are kinds of quote only beside a closing price of the same asset.
        List<QuoteColumn> assets = [];
        bool single = false;
        foreach (IGrouping<string, QuoteColumn> group in columns.GroupBy(column => column.Asset))
        {
            QuoteColumn best = group.MinBy(column => column.Quote)!;
            if (best.IsClose && (quotes || group.Count() > 1))
            {
                assets.Add(best.Asset.Length > 0 ? best : best with { Asset = header[best.Index] });
                single |= best.Asset.Length == 0;
            }
            else if (group.Count(column => column.Quote == Quote.OpenHighLow) > 2)
            {
                throw table.Error(line, "the table has an open, a high and a low, but no column of closing prices called Close");
            }
            else if (!quotes)
            {
                assets.AddRange(group.Where(column => column.Quote != Quote.Volume)
                    .Select(column => column with { Asset = header[column.Index] }));
            }
        }

        // Beside the quotes of one unnamed asset, other columns are further figures about it.
        QuoteColumn[] used =
            [.. assets.Where(column => !single || QuoteColumn.Of(0, column.Asset).Asset.Length == 0)
                .OrderBy(column => column.Index)];
        int[] unused = [.. columns.Select(column => column.Index).Except(used.Select(column => column.Index))];
        if (used.Length > 0 && unused.Length > 0)
        {
            table.Warn(line, $"the prices are taken from {List(used.Select(column => header[column.Index]))}, "
                + $"and not from {List(unused.Select(j => header[j]))}");
        }

        return used.Length == 0 ? throw table.Error(line, "there is no column of prices")
            : used.CountBy(column => column.Asset).FirstOrDefault(name => name.Value > 1).Key is string twice
                ? throw table.Error(line, $"two columns hold the prices of {LineReader.Quote(twice)}")
            : used;
    }

    /// <summary>The first few of some names, quoted for a message.</summary>
    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(MostListed).Select(name => LineReader.Quote(name)))
            + (all.Length > MostListed ? $" and {all.Length - MostListed} more" : "");
    }

    private static List<QuoteColumn> Numeric(CsvTable table, string[] header, List<CsvRow> rows, TimeColumns time, long line)
    {
        List<QuoteColumn> columns = [];
        HashSet<string> names = [];
        foreach (int j in Enumerable.Range(0, header.Length).Except(time.All))
        {
            if (header[j].ToUpperInvariant() is "TICKER" or "SYMBOL" && rows.Exists(row => row.Cells[j] != rows[0].Cells[j]))
            {
                throw table.Error(line, $"the assets of column {LineReader.Quote(header[j])} come one below the other; "
                    + "give each a column of its own, as a pivot table does");
            }

            if (!rows.Exists(row => CellNumbers.IsNumber(row.Cells[j])))
            {
                table.Warn(0, $"column {j + 1}, {LineReader.Quote(header[j])}, has no prices and is left out");
            }
            else if (header[j].Length > 0 && names.Add(header[j]))
            {
                columns.Add(QuoteColumn.Of(j, header[j]));
            }
            else
            {
                throw table.Error(line, header[j].Length == 0
                    ? $"column {j + 1} has no name"
                    : $"two columns are named {LineReader.Quote(header[j])}");
            }
        }

        return columns;
    }
}
