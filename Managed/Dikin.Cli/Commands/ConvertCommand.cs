using System.CommandLine;
using Dikin.Formats;

namespace Dikin.Cli;

/// <summary><c>dikin convert</c>: writes a problem file in another format.</summary>
internal static class ConvertCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> input = Options.InputFile("An LP, MPS, QPS, SDPA sparse or CBF file");
        var output =
            new Argument<string>("OUTPUT") { Description = "The file to write: .lp, .mps, .qps, .dat-s or .cbf, and maybe .gz" };
        Option<string> to = Options.Choice(
            "--to", "The format to write, if the name of OUTPUT does not tell", "lp", "mps", "qps", "sdpa", "cbf");
        Option<bool> relax = Options.Relax();
        var command = new Command("convert", "Write a problem file in another format.") { input, output, to, relax };
        command.SetAction(parsed =>
        {
            (string source, string path) = (parsed.GetRequiredValue(input), parsed.GetRequiredValue(output));
            var target = new OutputFile(path, source);
            FileFormat format = FormatOf(parsed.GetValue(to) ?? target.Extension)
                ?? throw new ArgumentException(
                    $"{path}: the name tells no format; end it in .lp, .mps, .qps, .dat-s or .cbf, or give --to");
            ProblemFile file = terminal.ReadProblem(source, parsed.GetValue(relax));
            terminal.Doing($"writing {Path.GetFileName(path)}");
            target.Write(stream => file.Write(stream, format));
            return Tool.Success;
        });
        return command;
    }

    private static FileFormat? FormatOf(string name) => name switch
    {
        "lp" => FileFormat.Lp,
        "mps" or "qps" => FileFormat.Mps,
        "sdpa" or "dat-s" => FileFormat.Sdpa,
        "cbf" => FileFormat.Cbf,
        _ => null,
    };
}
