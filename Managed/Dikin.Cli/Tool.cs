using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Dikin.Cli.Scenarios;

namespace Dikin.Cli;

/// <summary>The table of commands, and the one place where a failure becomes a message and an exit status.</summary>
internal static class Tool
{
    public const int Success = 0, NoFirmAnswer = 1, BadInput = 2;

    private static readonly string[] Commands =
        ["solve", "explain", "batch", "convert", "ellipsoid", "portfolio", "cover", "flow", "maxcut", "info"];

    public static int Run(string[] args, Terminal terminal)
    {
        // A RootCommand would take its name from the assembly.
        var root = new Command("dikin", "Solves convex optimization problems by interior-point methods.")
        {
            new HelpOption { Action = new Help() },
            new VersionOption(),
        };

        // Building only the command that is named shortens start-up.
        foreach (string name in args.Length > 0 && Array.IndexOf(Commands, args[0]) >= 0 ? [args[0]] : Commands)
        {
            root.Subcommands.Add(Create(name, terminal));
        }

        return Run(root, args, terminal);
    }

    /// <summary>Runs one of the commands of this tool or of another.</summary>
    public static int Run(Command root, string[] args, Terminal terminal)
    {
        int Fail(string message)
        {
            terminal.Error.WriteLine($"{root.Name}: {message}");
            return BadInput;
        }

        args = args is ["help", .. var topic] ? [.. topic, "--help"] : args;
        ParseResult parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string command = "";
            for (CommandResult at = parsed.CommandResult; at.Parent is CommandResult parent; at = parent)
            {
                command = $"{at.Command.Name} {command}";
            }

            // An unknown option is taken for an argument, which leaves the real argument over.
            Token? option = parsed.Tokens.FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', '-', ..] });
            string? stray = parsed.UnmatchedTokens.Count == 0 ? null : option?.Value ?? parsed.UnmatchedTokens[0];
            string fault = stray is null ? parsed.Errors[0].Message : $"Unexpected '{stray}'.";
            fault += command.Length == 0 && File.Exists(stray) ? $" To solve a file, run 'dikin solve {stray}'." : "";
            return Fail($"{fault.ReplaceLineEndings(" ").Replace("\t", "")} See '{root.Name} {command}--help'.");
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
                fault is InsufficientMemoryException ? fault.Message
                    : "The problem needs more memory than this process may use.");
        }
        catch (Exception fault) when (fault is FormatException or ArgumentException or IOException or UnauthorizedAccessException
            or NotSupportedException or DllNotFoundException)
        {
            return Fail(fault.Message);
        }
        finally
        {
            terminal.Doing(null);
        }
    }

    private static Command Create(string name, Terminal terminal) => name switch
    {
        "solve" => SolveCommand.Create(terminal),
        "batch" => BatchCommand.Create(terminal),
        "explain" => ExplainCommand.Create(terminal),
        "convert" => ConvertCommand.Create(terminal),
        "ellipsoid" => EllipsoidCommand.Create(terminal),
        "portfolio" => PortfolioCommand.Create(terminal),
        "cover" => CoverCommand.Create(terminal),
        "flow" => FlowCommand.Create(terminal),
        "maxcut" => MaxCutCommand.Create(terminal),
        _ => InfoCommand.Create(terminal),
    };
}
