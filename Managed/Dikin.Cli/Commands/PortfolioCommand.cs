using System.CommandLine;

namespace Dikin.Cli;

/// <summary><c>dikin portfolio</c>: the table of the commands that read prices.</summary>
internal static class PortfolioCommand
{
    public static Command Create(Terminal terminal) => new("portfolio", "Choose a portfolio from a table of prices.")
    {
        RobustPortfolioCommand.Create(terminal),
        OnlinePortfolioCommand.Create(terminal),
    };
}
