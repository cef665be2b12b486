using System.Text.RegularExpressions;

namespace Dikin.Cli.Tables;

/// <summary>What a column of a table of quotes holds. The closing prices come first, and of those the best.</summary>
internal enum Quote
{
    AdjustedClose,
    Close,
    OpenHighLow,
    Volume,
    Other,

    /// <summary>The header names no kind of quote.</summary>
    None,
}

/// <summary>A column whose header may name a kind of quote beside its asset, as in Close, AAA.Close or Volume_AAA.</summary>
internal sealed partial record QuoteColumn(int Index, string Asset, Quote Quote)
{
    private const string Kinds = @"(?<adjusted>adj(usted)?\.?[ _]?close|adjusted)"
        + "|(?<close>close/last|clos(e|ing)([ _]price)?|last|price)"
        + "|(?<range>(adj[ _.]*)?(open|high|low)([ _]price)?)|(?<volume>(adj[ _.]*)?volume|vol[.]|turnover|shares traded)"
        + "|vol|dividends?|stock splits|capital gains|change( ?%)?|vwap|openint";

    private const RegexOptions Plain = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    public bool IsClose => Quote <= Quote.Close;

    public static QuoteColumn Of(int index, string header)
    {
        const int Longest = 100;
        string text = header.Length > Longest ? "" : header;
        Match match = KindLast().Match(text), other = KindFirst().Match(text);

        // In Close_LOW the capitals show which word is the ticker.
        bool endsInTicker = other.Groups["asset"].Value is "LOW" or "OPEN" && text.Any(char.IsLower);
        match = match.Success && !endsInTicker ? match : other;
        Quote quote = !match.Success ? Quote.None
            : match.Groups["adjusted"].Success ? Quote.AdjustedClose
            : match.Groups["close"].Success ? Quote.Close
            : match.Groups["range"].Success ? Quote.OpenHighLow
            : match.Groups["volume"].Success ? Quote.Volume
            : Quote.Other;
        return new QuoteColumn(index, match.Success ? match.Groups["asset"].Value : header, quote);
    }

    /// <summary>
    /// Joins two rows of a header, one of kinds of quote and one of assets, as pandas writes them; null if there are no such.
    /// </summary>
    public static string[]? JoinHeaders(List<string[]> rows, int width)
    {
        static bool IsKind(string cell) => Of(0, cell) is { Asset: "", Quote: not Quote.None };
        static bool IsLabel(string cell) => cell is "Ticker" or "Symbols";
        rows = rows.FindAll(cells => cells.Length == width && cells.Skip(1).Any(cell => cell.Length > 0));
        string[]? kinds = rows.FindLast(cells => cells.Skip(1).Any(cell => IsKind(cell) && Of(0, cell).IsClose));
        string[]? assets = rows.Where(cells => cells != kinds).Reverse().MaxBy(cells => cells.Count(cell => cell.Length > 0));
        if (kinds is null || assets is null
            || !(assets.Any(IsLabel) || kinds.Distinct().Count() < width || kinds.Skip(1).Contains("")))
        {
            return null;
        }

        // The column of dates holds the labels of the two rows. A name that spans several columns may stand only in the first.
        var header = new string[width];
        string asset = "", kind = "";
        for (int j = 0; j < width; j++)
        {
            bool dates = IsLabel(assets[j]) || (j == 0 && (assets[j].Length == 0 || !IsKind(kinds[j])));
            asset = assets[j].Length > 0 ? assets[j] : asset;
            kind = kinds[j].Length > 0 ? kinds[j] : kind;
            header[j] = dates ? "date" : assets[j].Length + kinds[j].Length == 0 ? "" : $"{asset} {kind}";
        }

        return header;
    }

    [GeneratedRegex($"^[<(']*({Kinds})[>*]*$|^[(']*(?<asset>.+?)[ ._:,(')-]+({Kinds})[')]*$", Plain)]
    private static partial Regex KindLast();

    [GeneratedRegex($"^[(']*({Kinds})[ ._:,('-]+(?<asset>.+?)[')]*$", Plain)]
    private static partial Regex KindFirst();
}
