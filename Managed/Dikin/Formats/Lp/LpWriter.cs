using System.Globalization;
using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>Writes the LP format of CPLEX, in the forms that most readers take.</summary>
internal sealed class LpWriter
{
    private const int LineLength = 100;

    private readonly MpsModel model;
    private readonly TextWriter text;
    private readonly string[] columns;
    private int written;

    private LpWriter(MpsModel model, TextWriter text)
    {
        this.model = model;
        this.text = text;
        columns = WrittenNames.Of(model.ColumnBounds.Select(column => column.Name), Mend);
    }

    public static void Write(MpsModel model, TextWriter text)
    {
        if (model.Cones.Count > 0)
        {
            throw new NotSupportedException("LP cannot hold the cones of a CSECTION; MPS and CBF can.");
        }

        var writer = new LpWriter(model, text);
        text.Write(model.Name.Length == 0 ? "" : $"{Preamble.NameComment} {model.Name}\n");
        writer.WriteObjectiveAndRows();
        writer.WriteBounds();
        text.WriteLine("End");
    }

    /// <summary>
    /// Keeps the characters that every reader takes, and leads a name that would be misread with an underscore.
    /// </summary>
    private static string Mend(string name)
    {
        string mended = string.Concat(name.Select(
            c => c == '[' ? '(' : c == ']' ? ')' : char.IsLetterOrDigit(c) || "!#$%&(),.?@_{}|~".Contains(c) ? c : '_'));
        mended = mended.Count('(') == mended.Count(')') ? mended : mended.Replace('(', '_').Replace(')', '_');
        return mended is [] or [(>= '0' and <= '9') or '.' or ',', ..] || LpTokens.IsReserved(mended) ? "_" + mended : mended;
    }

    private static string Number(double value) =>
        double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : value > 0 ? "1e30" : "-1e30";

    /// <summary>Readers disagree on how to write a range, so it becomes two rows.</summary>
    private static (string Name, string Side)[] SidesOf(Bounded row) => row switch
    {
        _ when row.Lower == row.Upper => [(row.Name, $"= {Number(row.Upper)}")],
        { Lower: double.NegativeInfinity } => [(row.Name, $"<= {Number(row.Upper)}")],
        { Upper: double.PositiveInfinity } => [(row.Name, $">= {Number(row.Lower)}")],
        _ => [($"{row.Name}_lower", $">= {Number(row.Lower)}"), ($"{row.Name}_upper", $"<= {Number(row.Upper)}")],
    };

    private void WriteObjectiveAndRows()
    {
        (int Row, string Name, string Side)[] rows =
            [.. model.RowBounds.SelectMany((row, i) => SidesOf(row).Select(side => (i, side.Name, side.Side)))];
        string[] names = WrittenNames.Of(rows.Select(row => row.Name).Append(model.ObjectiveName ?? "objective"), Mend);
        text.WriteLine(model.Maximize ? "Maximize" : "Minimize");
        Put($"{names[^1]}:");

        // Variables take the order in which they first appear, so the objective lists them all.
        for (int j = 0; j < columns.Length; j++)
        {
            PutTerm(model.Cost[j], columns[j]);
        }

        PutQuadratic(model.Quadratic, columns, "] / 2");
        if (model.Constant != 0)
        {
            PutTerm(model.Constant, "");
        }

        EndLine();
        text.WriteLine("Subject To");
        SparseMatrix byRow = model.Matrix.Transpose();
        Dictionary<int, MpsQuadraticRow> quadratic = model.QuadraticRows.ToDictionary(row => row.Row);
        for (int k = 0; k < rows.Length; k++)
        {
            Put($"{names[k]}:");
            PutRow(byRow, rows[k].Row, quadratic.GetValueOrDefault(rows[k].Row));
            Put(rows[k].Side);
            EndLine();
        }
    }

    private void PutRow(SparseMatrix byRow, int i, MpsQuadraticRow? quadratic)
    {
        for (int p = byRow.Starts[i]; p < byRow.Starts[i + 1]; p++)
        {
            PutTerm(byRow.Entries[p], columns[byRow.Indices[p]]);
        }

        if (quadratic is not null)
        {
            PutQuadratic(quadratic.Q, Array.ConvertAll(quadratic.Columns, j => columns[j]), "]");
        }
        else if (byRow.Starts[i] == byRow.Starts[i + 1])
        {
            PutTerm(0, columns.FirstOrDefault(""));
        }
    }

    private void WriteBounds()
    {
        text.WriteLine("Bounds");
        foreach (((_, double lower, double upper), string name) in model.ColumnBounds.Zip(columns))
        {
            text.Write((lower, upper) switch
            {
                (0, double.PositiveInfinity) => "",
                (double.NegativeInfinity, double.PositiveInfinity) => $" {name} free\n",
                (_, double.PositiveInfinity) => $" {name} >= {Number(lower)}\n",
                _ when lower == upper => $" {name} = {Number(lower)}\n",
                _ => $" {(double.IsFinite(lower) ? Number(lower) : "-inf")} <= {name} <= {Number(upper)}\n",
            });
        }
    }

    private void PutQuadratic(SparseMatrix q, string[] names, string close)
    {
        if (q.Entries.Length == 0)
        {
            return;
        }

        Put("+ [");
        for (int j = 0; j < q.Columns; j++)
        {
            for (int p = q.Starts[j]; p < q.Starts[j + 1]; p++)
            {
                int i = q.Indices[p];
                if (i >= j)
                {
                    PutTerm(i == j ? q.Entries[p] : 2 * q.Entries[p], i == j ? $"{names[j]} ^ 2" : $"{names[j]} * {names[i]}");
                }
            }
        }

        Put(close);
    }

    private void PutTerm(double value, string variables)
    {
        string size = Math.Abs(value) == 1 && variables.Length > 0 ? "" : $" {Number(Math.Abs(value))}";
        Put($"{(value < 0 ? '-' : '+')}{size} {variables}".TrimEnd());
    }

    private void Put(string piece)
    {
        if (written > 0 && written + piece.Length >= LineLength)
        {
            text.Write("\n ");
            written = 1;
        }

        text.Write(' ');
        text.Write(piece);
        written += piece.Length + 1;
    }

    private void EndLine()
    {
        text.WriteLine();
        written = 0;
    }
}
