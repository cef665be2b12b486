using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;
using static System.FormattableString;

namespace Dikin.Formats;

/// <summary>Writes free MPS, with the quadratic sections of QPS where the problem needs them.</summary>
internal sealed class MpsWriter
{
    private const double WrittenInfinity = 1e30;

    private readonly MpsModel model;
    private readonly TextWriter text;

    // The objective's name comes after those of the rows.
    private readonly string[] columns, rows;
    private string? pendingHeading;

    private MpsWriter(MpsModel model, TextWriter text)
    {
        (this.model, this.text) = (model, text);
        columns = WrittenNames.Of(model.ColumnBounds.Select(column => column.Name), Mend);
        rows = WrittenNames.Of(model.RowBounds.Select(row => row.Name).Append(model.ObjectiveName ?? "objective"), Mend);
    }

    public static void Write(MpsModel model, TextWriter text) => new MpsWriter(model, text).Write();

    /// <summary>States a standard form with free variables and one row for each of its own.</summary>
    public static MpsModel ModelOf(
        Problem problem, bool maximize, IReadOnlyList<string>? variableNames, IReadOnlyList<string>? rowNames)
    {
        List<Bounded> rows = [];
        foreach (Cone cone in problem.ConeArray)
        {
            if (cone is not (ZeroCone or NonnegativeCone))
            {
                throw new NotSupportedException($"MPS and LP cannot hold a {cone.GetType().Name}; CBF can.");
            }

            foreach (double side in problem.B.Slice(rows.Count, cone.Dimension))
            {
                string name = rowNames?[rows.Count] ?? $"r{rows.Count}";
                rows.Add(Math.Abs(side) < MpsModel.Infinite || double.IsInfinity(side)
                    ? new Bounded(name, cone is ZeroCone ? side : double.NegativeInfinity, side)
                    : throw new NotSupportedException($"MPS and LP cannot hold b[{rows.Count}]: 1e20 and more is infinite."));
            }
        }

        var free = new Bounded("", double.NegativeInfinity, double.PositiveInfinity);
        return new MpsModel
        {
            Maximize = maximize,
            RowBounds = [.. rows],
            ColumnBounds =
                [.. Enumerable.Range(0, problem.Variables).Select(j => free with { Name = variableNames?[j] ?? $"x{j}" })],
            Matrix = problem.A,
            Cost = maximize ? MpsModel.Negate(problem.Cost) : problem.Cost,
            Quadratic = maximize ? MpsModel.Negate(problem.P) : problem.P,
            Constant = maximize ? 0 - problem.Constant : problem.Constant,
        };
    }

    /// <summary>Free MPS has no blanks in names, and some first characters start comments and markers.</summary>
    private static string Mend(string name) => (name is [] or ['*' or '$' or '\'', ..] ? "_" : "")
        + string.Concat(name.Select(c => char.IsWhiteSpace(c) || char.IsControl(c) ? '_' : c));

    /// <summary>
    /// The type, right side and range that give a row its interval again; to the last bit, where there are any.
    /// </summary>
    private static (string Type, double Side, double Range) SidesOf(Bounded row)
    {
        (_, double lower, double upper) = row;
        if (lower == upper || double.IsInfinity(lower) || double.IsInfinity(upper))
        {
            return lower == upper ? ("E", upper, 0) : double.IsInfinity(lower) ? ("L", upper, 0) : ("G", lower, 0);
        }

        double width = upper - lower;
        foreach (double range in (ReadOnlySpan<double>)[width, Math.BitDecrement(width), Math.BitIncrement(width)])
        {
            if (upper - range == lower || lower + range == upper)
            {
                return upper - range == lower ? ("L", upper, range) : ("G", lower, range);
            }
        }

        return Math.Abs(upper) < Math.Abs(lower) ? ("L", upper, width) : ("G", lower, width);
    }

    private void Write()
    {
        (string Type, double Side, double Range)[] sides = Array.ConvertAll(model.RowBounds, SidesOf);
        text.WriteLine($"NAME          {model.Name}".TrimEnd());
        text.Write(model.Maximize ? "OBJSENSE\n    MAX\n" : "");
        text.WriteLine($"ROWS\n N  {rows[^1]}");
        for (int i = 0; i < sides.Length; i++)
        {
            text.WriteLine($" {sides[i].Type}  {rows[i]}");
        }

        WriteColumns();
        text.WriteLine("RHS");
        WriteNonzeros("RHS", [.. sides.Select(row => row.Side), -model.Constant]);
        pendingHeading = "RANGES";
        WriteNonzeros("RANGE", [.. sides.Select(row => row.Range)]);
        pendingHeading = "BOUNDS";
        for (int j = 0; j < columns.Length; j++)
        {
            WriteBounds(columns[j], model.ColumnBounds[j].Lower, model.ColumnBounds[j].Upper);
        }

        WriteQuadratic("QUADOBJ", model.Quadratic, columns, triangle: true);
        foreach (MpsQuadraticRow row in model.QuadraticRows)
        {
            WriteQuadratic(
                $"QCMATRIX      {rows[row.Row]}", row.Q, Array.ConvertAll(row.Columns, j => columns[j]), triangle: false);
        }

        foreach (MpsCone cone in model.Cones)
        {
            text.WriteLine(Invariant($"CSECTION      {cone.Name,-8}  {cone.Parameter,-12}   {cone.Type}"));
            Array.ForEach(cone.Columns, j => text.WriteLine($"    {columns[j]}"));
        }

        text.WriteLine("ENDATA");
    }

    private void WriteColumns()
    {
        SparseMatrix a = model.Matrix;
        text.WriteLine("COLUMNS");
        for (int j = 0; j < a.Columns; j++)
        {
            // A column exists only by being listed.
            if (model.Cost[j] != 0 || a.Starts[j] == a.Starts[j + 1])
            {
                WriteLine("", columns[j], rows[^1], model.Cost[j]);
            }

            for (int p = a.Starts[j]; p < a.Starts[j + 1]; p++)
            {
                WriteLine("", columns[j], rows[a.Indices[p]], a.Entries[p]);
            }
        }
    }

    private void WriteNonzeros(string set, double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] != 0)
            {
                WriteLine("", set, rows[i], double.IsInfinity(values[i]) ? WrittenInfinity : values[i]);
            }
        }
    }

    private void WriteBounds(string column, double lower, double upper)
    {
        if (lower == upper)
        {
            WriteLine("FX", "BOUND", column, lower);
            return;
        }

        if (double.IsInfinity(lower))
        {
            WriteLine(double.IsInfinity(upper) ? "FR" : "MI", "BOUND", column, null);
        }
        else if (lower != 0 || upper < 0)
        {
            WriteLine("LO", "BOUND", column, lower);
        }

        if (double.IsFinite(upper))
        {
            WriteLine("UP", "BOUND", column, upper);
        }
    }

    private void WriteQuadratic(string heading, SparseMatrix q, string[] names, bool triangle)
    {
        pendingHeading = heading;
        for (int j = 0; j < q.Columns; j++)
        {
            for (int p = q.Starts[j]; p < q.Starts[j + 1]; p++)
            {
                if (!triangle || q.Indices[p] >= j)
                {
                    WriteLine("", names[j], names[q.Indices[p]], q.Entries[p]);
                }
            }
        }
    }

    /// <summary>
    /// Writes a line of data in the fixed columns as far as it fits them, after its heading if it is the first.
    /// </summary>
    private void WriteLine(string type, string first, string second, double? value)
    {
        if (pendingHeading is not null)
        {
            text.WriteLine(pendingHeading);
            pendingHeading = null;
        }

        text.WriteLine(
            value is null ? $" {type,-2} {first,-8}  {second}" : Invariant($" {type,-2} {first,-8}  {second,-8}  {value}"));
    }
}
