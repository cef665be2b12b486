using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Dikin.Cli;

/// <summary>The usual help, and after it what a command reads and some ways to call it.</summary>
internal sealed class Help : SynchronousCommandLineAction
{
    private const string Endings = """
        Exit status: 0 with a firm answer, 1 without one, 2 for bad input or usage.
        Ctrl-C stops a solve with the best point so far.
        """;

    private const string Prices = """
        A file of prices has a column for each asset and a row for each period:
          date,Bonds,Retail
          2024-01-05,100.00,80.00
          2024-01-12,100.25,79.10
        """;

    public override bool ClearsParseErrors => true;

    public static string[] Examples(string command) => command switch
    {
        "solve" =>
        [
            "solve workshop.mps", "solve bakery.lp --output plan.csv", "solve portfolio.qps --json --tol 1e-6 --time-limit 60",
            "solve rectangle.cbf --output solution.json --report report.html",
        ],
        "batch" =>
        [
            "batch workshop.mps scenarios.csv --output results.csv",
            "batch workshop.mps scenarios.csv -o results.csv --variables all --duals hours --threads 2",
        ],
        "explain" => ["explain overbooked.lp", "explain overbooked.lp --json --report why.html"],
        "convert" => ["convert workshop.mps workshop.cbf.gz", "convert eigenvalue.dat-s eigenvalue.txt --to cbf"],
        "ellipsoid" => ["ellipsoid kite.ine --report ellipse.html"],
        "cover" => ["cover stations.scp --output cover.json", "cover stations.scp --method subgradient --gap 0.02"],
        "flow" => ["flow town_net.tntp town_trips.tntp --output flows.json"],
        "maxcut" => ["maxcut pentagon.gset --output cut.json"],
        "robust" =>
        [
            "portfolio robust prices.csv --risk-aversion 5 --report frontier.html",
            "portfolio robust prices.csv --max-weight 0.5 --sector Bonds,Retail=0.2:0.6",
        ],
        "online" => ["portfolio online prices.csv --report wealth.html"],
        "portfolio" => [Examples("robust")[0], Examples("online")[0]],
        "info" => ["info --json"],
        _ => [Examples("solve")[0], Examples("robust")[0], "solve --help"],
    };

    public override int Invoke(ParseResult parseResult)
    {
        int status = new HelpAction().Invoke(parseResult);
        string command = parseResult.CommandResult.Command.Name;
        string examples = string.Concat(Examples(command).Select(example => $"\n  dikin {example}"));
        string?[] parts = [Input(command), $"Examples:{examples}", command is "convert" or "info" ? null : Endings];
        parseResult.InvocationConfiguration.Output.WriteLine(string.Join("\n\n", parts.OfType<string>()).ReplaceLineEndings());
        return status;
    }

    private static string? Input(string command) => command switch
    {
        "batch" => """
            The first column names each scenario, and an empty cell keeps the model's value:
              scenario,rhs:boards,cost:chairs,lower:chairs,upper:tables
              more boards,500,,,
              few tables,,60,,10
            """,
        "ellipsoid" => """
            Each row "b -a1 -a2 ..." of the file means a.x <= b. A triangle:
              begin
              3 3 real
              0 1 0
              0 0 1
              1 -1 -1
              end
            """,
        "cover" => """
            The file has the numbers of rows and columns, each column's cost, and for each
            row a count and the columns that cover it, numbered from 1.
            """,
        "maxcut" => """
            The file has the numbers of vertices and edges, and then "i j weight" for each
            edge, with vertices numbered from 1.
            """,
        "robust" or "online" or "portfolio" => Prices,
        _ => null,
    };
}
