using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>Collects one quadratic section of an MPS file, over just the variables that it names.</summary>
internal sealed class MpsQuadratic(LineReader reader, bool triangle, double scale)
{
    private readonly EntryList entries = new(reader);
    private readonly Dictionary<int, int> places = [];

    /// <summary>The line of the section's heading.</summary>
    public long Line { get; } = reader.Number;

    /// <summary>The problem's column for each row and column of the matrix.</summary>
    public List<int> Columns { get; } = [];

    public void Add(int first, int second, double value)
    {
        (int i, int j) = (PlaceOf(first), PlaceOf(second));
        entries.Add(i, j, scale * value, mirrored: triangle && i != j);
        if (triangle && i != j)
        {
            entries.Add(j, i, scale * value, mirrored: true);
        }
    }

    /// <summary>The matrix with both triangles, which may have differed by rounding but no more.</summary>
    private SparseMatrix ToMatrix(Func<int, string> nameOf)
    {
        const double Rounding = 1e-9;
        SparseMatrix q = entries.ToMatrix(Columns.Count, Columns.Count);
        for (int j = 0; j < q.Columns && !triangle; j++)
        {
            for (int p = q.Starts[j]; p < q.Starts[j + 1]; p++)
            {
                int i = q.Indices[p], mirror = q.Find(j, i);
                if (mirror < 0 || Math.Abs(q.Entries[p] - q.Entries[mirror]) > Rounding * Math.Abs(q.Entries[p]))
                {
                    (string row, string column) = (LineReader.Quote(nameOf(Columns[i])), LineReader.Quote(nameOf(Columns[j])));
                    throw reader.Error(
                        Line, $"this section lists both triangles, but ({row}, {column}) and ({column}, {row}) differ");
                }

                q.Entries[mirror] = q.Entries[p];
            }
        }

        return q;
    }

    /// <summary>The same matrix over all the problem's variables.</summary>
    public SparseMatrix ToFullMatrix(int variables, Func<int, string> nameOf)
    {
        SparseMatrix q = ToMatrix(nameOf);
        var full = new TripletList(q.Entries.Length);
        for (int j = 0; j < q.Columns; j++)
        {
            for (int p = q.Starts[j]; p < q.Starts[j + 1]; p++)
            {
                full.Add(Columns[q.Indices[p]], Columns[j], q.Entries[p]);
            }
        }

        return full.ToMatrix(variables, variables);
    }

    /// <summary>The matrix as the term of a row, which must be convex; null if it has no entries.</summary>
    public MpsQuadraticRow? ToRow(int row, Bounded bounds, Func<int, string> nameOf)
    {
        // Files often keep six digits or fewer, and elimination magnifies their error.
        const double Rounding = 1e-4, Negligible = 1e-9;
        SparseMatrix q = ToMatrix(nameOf);
        bool lower = double.IsFinite(bounds.Lower);
        bool upper = double.IsFinite(bounds.Upper);
        string name = LineReader.Quote(bounds.Name);
        if (q.Entries.Length == 0 || !(lower || upper))
        {
            return q.Entries.Length == 0 ? null : new MpsQuadraticRow(row, [.. Columns], q, SparseMatrix.Zero(0, q.Columns));
        }

        if (lower && upper)
        {
            throw reader.Error(Line, $"row {name} is nonconvex: a quadratic row cannot be an equality or have a range");
        }

        SparseMatrix factor = SemidefiniteFactor.Of(upper ? q : MpsModel.Negate(q), Rounding, out double dropped)
            ?? throw reader.Error(
                Line, $"row {name} is nonconvex: its matrix is not {(upper ? "positive" : "negative")} semidefinite");
        if (dropped > Negligible)
        {
            reader.Warn(Line, FormattableString.Invariant(
                $"row {name} is convex only up to rounding; its matrix was changed by {dropped:0e0} of its diagonal"));
        }

        return new MpsQuadraticRow(row, [.. Columns], q, factor);
    }

    private int PlaceOf(int column)
    {
        if (places.TryAdd(column, Columns.Count))
        {
            Columns.Add(column);
        }

        return places[column];
    }
}
