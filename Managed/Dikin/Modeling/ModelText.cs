using System.Text;

namespace Dikin.Modeling;

/// <summary>Writes a model for a reader: its objective, a line for each constraint, and its variables and parameters.</summary>
internal static class ModelText
{
    private const int MostLines = 100, MostNames = 20;

    public static string Of(Model model, Node objective, bool maximizes)
    {
        var text = new StringBuilder();
        text.AppendLine(objective == Constant.Zero ? "find a point" : $"{(maximizes ? "maximize" : "minimize")} {objective}");
        if (model.Constraints.Count > 0)
        {
            text.AppendLine("subject to");
        }

        foreach (string line in Shortened(model.Constraints, MostLines, Line))
        {
            text.Append("  ").AppendLine(line);
        }

        text.Append("variables: ").AppendJoin(", ", Shortened(model.Variables, MostNames, variable => variable.ToString()));
        if (model.Parameters.Count > 0)
        {
            text.AppendLine().Append("parameters: ").AppendJoin(", ", Shortened(model.Parameters, MostNames, WithValue));
        }

        return text.ToString();
    }

    private static string Line(Constraint constraint) =>
        constraint.Label == constraint.Formula ? constraint.Label : $"{constraint.Label}:  {constraint.Formula}";

    private static string WithValue(Declaration parameter) => parameter.Shape.Count == 0
        ? $"{parameter} = {NodeText.Of(Tape.ValueOf(parameter.Nodes[0]))}"
        : parameter.ToString();

    private static IEnumerable<string> Shortened<T>(IReadOnlyList<T> items, int most, Func<T, string> write) =>
        items.Take(most).Select(write).Concat(items.Count > most ? [$"… and {items.Count - most} more"] : []);
}
