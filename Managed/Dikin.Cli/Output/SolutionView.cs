using Dikin.Cli.Reports;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary>The answer to a problem file, as the terminal, the output file and the report show it.</summary>
internal sealed class SolutionView(ProblemFile file, Solution solution)
{
    /// <summary>As many variables as fit on a screen below the result.</summary>
    private const int MostShown = 20;

    private const string HowToSave = "add --output answer.csv or --report answer.html.";

    private bool IsCertificate => solution.Status is Status.PrimalInfeasible or Status.DualInfeasible;

    /// <summary>Prints the values if they are few, and otherwise how to get them, unless they are being saved.</summary>
    public void Print(TextWriter writer, bool saved)
    {
        int count = file.Problem.Variables;
        if (IsCertificate)
        {
            writer.WriteLine();
            writer.WriteLine(Result.Meaning(solution.Status) + (saved ? "" : $" For the proof, {HowToSave}"));
        }
        else if (count > MostShown)
        {
            writer.Write(saved ? "" : $"\nFor the values of the {count} variables, {HowToSave}\n".ReplaceLineEndings());
        }
        else if (count > 0)
        {
            FileValue[] variables = [.. file.Variables(solution)];
            int width = variables.Max(variable => variable.Name.Length);
            writer.WriteLine();
            writer.WriteLine(solution.Status == Status.Optimal ? "variables" : "variables at the best point so far");
            foreach ((string name, double value, _) in variables)
            {
                writer.WriteLine($"  {Terminal.Printable(name).PadRight(Math.Clamp(width, 15, 40))} {ReportPage.Number(value)}");
            }
        }
    }

    public void Write(OutputFile? target, Result result)
    {
        if (target is null)
        {
            return;
        }

        AnswerPart variables = new("variable", file.Variables(solution)), rows = new("row", file.Rows(solution));
        AnswerFile.Write(
            target, "dikin-solution", result,
            json =>
            {
                json.WriteString("name", file.Name);
                json.WriteString("sense", file.Maximize ? "maximize" : "minimize");
                AnswerFile.WriteValues(json, "variables", variables.Values);
                AnswerFile.WriteValues(json, "rows", rows.Values);
            },
            variables, rows);
    }

    public void AddTo(ReportPage page)
    {
        (string heading, string note, string[] header) = solution.Status switch
        {
            Status.PrimalInfeasible => (
                "Proof", "The rows and bounds, each times its weight, add up to a contradiction. The largest weights come first.",
                ["name", "weight"]),
            Status.DualInfeasible => (
                "Proof", "Along this direction the objective improves and no constraint is broken. The largest steps come first.",
                ["name", "step"]),
            _ => (
                solution.Status == Status.Optimal ? "Solution" : "Best point so far",
                "A dual is the rate at which the objective changes as a bound or a right side rises.",
                (string[])["name", "value", "dual"]),
        };
        page.Heading(heading).Note(IsCertificate || file.Format is FileFormat.Lp or FileFormat.Mps ? note : "")
            .Table("Variables", header, Cells(file.Variables(solution)))
            .Table("Rows", header, Cells(file.Rows(solution)));
    }

    /// <summary>A certificate has one number for each name.</summary>
    private IEnumerable<string[]> Cells(IEnumerable<FileValue> values) => IsCertificate
        ? values.Select(value => (value.Name, Number: double.IsNaN(value.Value) ? value.Dual : value.Value))
            .OrderByDescending(entry => Math.Abs(entry.Number))
            .Select(entry => (string[])[entry.Name, ReportPage.Number(entry.Number)])
        : values.Select(value => (string[])[value.Name, ReportPage.Number(value.Value), ReportPage.Number(value.Dual)]);
}
