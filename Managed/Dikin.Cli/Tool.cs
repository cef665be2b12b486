using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace Dikin.Cli;

/// <summary>The table of commands, and the one place where a failure becomes a message and an exit status.</summary>
internal static class Tool
{
    public const int Success = 0, NoFirmAnswer = 1, BadInput = 2;

    public static int Run(string[] args, Terminal terminal)
    {
        // A RootCommand would take its name from the assembly.
        var root = new Command("dikin", "Solves convex optimization problems by interior-point methods.")
        {
            new HelpOption(),
            new VersionOption(),
            SolveCommand.Create(terminal),
            ConvertCommand.Create(terminal),
            EllipsoidCommand.Create(terminal),
            CoverCommand.Create(terminal),
            FlowCommand.Create(terminal),
            MaxCutCommand.Create(terminal),
            PortfolioCommand.Create(terminal),
        };

        ParseResult parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string command = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";

            // An unknown option is taken for an argument, which leaves the real argument over.
            Token? option = parsed.Tokens.FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', '-', ..] });
            string? stray = parsed.UnmatchedTokens.Count == 0 ? null : option?.Value ?? parsed.UnmatchedTokens[0];
            string fault = stray is null ? parsed.Errors[0].Message : $"Unexpected '{stray}'.";
            return Fail(terminal, $"{fault.ReplaceLineEndings(" ").Replace("\t", "")} See 'dikin {command}--help'.");
        }

        try
        {
            int status = parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
            });
            return args.Length == 0 ? BadInput : status;
        }
        catch (OutOfMemoryException fault)
        {
            return Fail(
                terminal,
                fault is InsufficientMemoryException ? fault.Message : "The problem needs more memory than this process may use.");
        }
        catch (Exception fault) when (fault is FormatException or ArgumentException or IOException or UnauthorizedAccessException
            or NotSupportedException or DllNotFoundException)
        {
            return Fail(terminal, fault.Message);
        }
    }

    private static int Fail(Terminal terminal, string message)
    {
        terminal.Error.WriteLine($"dikin: {message}");
        return BadInput;
    }
}
