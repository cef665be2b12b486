using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>Collects the quadratic terms of one row, over just the variables that they name.</summary>
internal sealed class MpsQuadratic(LineReader reader, List<ColumnDraft> variables, bool repeatsAreUsual)
{
    private readonly EntryList entries = new(reader, repeatsAreUsual, " (if QUADOBJ lists both triangles, call it QMATRIX)");
    private readonly Dictionary<int, int> places = [];
    private readonly long line = reader.Number;

    // The problem's column for each row and column of the matrix.
    private readonly List<int> columns = [];
    private bool surelySymmetric = true;

    public void Add(int first, int second, double value, bool mirrored)
    {
        (int i, int j) = (PlaceOf(first), PlaceOf(second));
        entries.Add(i, j, value);
        surelySymmetric &= mirrored;
        if (mirrored && i != j)
        {
            entries.Add(j, i, value);
        }
    }

    /// <summary>The matrix over all the problem's variables.</summary>
    public SparseMatrix ToFullMatrix()
    {
        SparseMatrix q = ToMatrix();
        var full = new TripletList(q.Entries.Length);
        for (int j = 0; j < q.Columns; j++)
        {
            for (int p = q.Starts[j]; p < q.Starts[j + 1]; p++)
            {
                full.Add(columns[q.Indices[p]], columns[j], q.Entries[p]);
            }
        }

        return full.ToMatrix(variables.Count, variables.Count);
    }

    /// <summary>
    /// The matrix as the term of a row, which must be convex or a second-order cone; null if it has no entries.
    /// </summary>
    /// <param name="row">The row's index.</param>
    /// <param name="bounds">Its interval.</param>
    /// <param name="hasLinearTerms">Whether it has linear terms too.</param>
    /// <param name="signOf">The sign that a variable of the problem must have; 0 if either is possible.</param>
    public MpsQuadraticRow? ToRow(int row, Bounded bounds, bool hasLinearTerms, Func<int, int> signOf)
    {
        SparseMatrix q = ToMatrix();
        bool lower = double.IsFinite(bounds.Lower);
        bool upper = double.IsFinite(bounds.Upper);
        string name = LineReader.Quote(bounds.Name);
        if (q.Entries.Length == 0 || !(lower || upper))
        {
            return q.Entries.Length == 0 ? null
                : new MpsQuadraticRow(row, [.. columns], q, new(SparseMatrix.Zero(0, q.Columns), 0));
        }

        if (lower && upper)
        {
            throw reader.Error(line, $"row {name} is nonconvex: a quadratic row cannot be an equality or have a range");
        }

        SparseMatrix limited = upper ? q : MpsModel.Negate(q);
        ConeForm? form = ConeForm.Of(limited, j => signOf(columns[j]));
        string? obstacle = form is null ? null
            : hasLinearTerms ? "it had no linear terms"
            : (upper ? bounds.Upper : -bounds.Lower) > 0 ? "its right side were 0"
            : !form.HasSigns ? $"the bounds kept {string.Join(" and ", form.Heads.Select(NameOf))} at 0 or more"
            : null;
        if (form is not null && obstacle is null && QuadraticFactor.Of(form.Rest) is { Deficit: 0 } rest)
        {
            return new MpsQuadraticRow(row, [.. columns], q, new(form.WithHeads(rest.Matrix), 0), form.Heads.Length);
        }

        return new MpsQuadraticRow(row, [.. columns], q, Factor(limited, name) ?? throw reader.Error(
            line, $"row {name} is nonconvex: its matrix is not {(upper ? "positive" : "negative")} semidefinite"
            + (obstacle is null ? "" : $"; it could be a second-order cone if {obstacle}")));
    }

    private QuadraticFactor? Factor(SparseMatrix q, string rowName)
    {
        var factor = QuadraticFactor.Of(q);
        if (factor is { Deficit: > 0 })
        {
            reader.Warn(line, FormattableString.Invariant(
                $"row {rowName} is convex only up to rounding; its matrix falls short by {factor.Deficit:0e0} of its diagonal"));
        }

        return factor;
    }

    /// <summary>The matrix with both triangles, which may have differed by rounding but no more.</summary>
    private SparseMatrix ToMatrix()
    {
        const double Rounding = 1e-9;
        SparseMatrix q = entries.ToMatrix(columns.Count, columns.Count);
        if (Array.Exists(q.Entries, entry => !double.IsFinite(entry)))
        {
            throw reader.Error(line, "the numbers of these quadratic terms are too large");
        }

        for (int j = 0; j < q.Columns && !surelySymmetric; j++)
        {
            for (int p = q.Starts[j]; p < q.Starts[j + 1]; p++)
            {
                int i = q.Indices[p], mirror = q.Find(j, i);
                if (mirror < 0 || Math.Abs(q.Entries[p] - q.Entries[mirror]) > Rounding * Math.Abs(q.Entries[p]))
                {
                    (string row, string column) = (NameOf(i), NameOf(j));
                    throw reader.Error(
                        line, $"this section lists both triangles, but ({row}, {column}) and ({column}, {row}) differ");
                }

                q.Entries[mirror] = q.Entries[p];
            }
        }

        return q;
    }

    private string NameOf(int place) => LineReader.Quote(variables[columns[place]].Name);

    private int PlaceOf(int column)
    {
        if (places.TryAdd(column, columns.Count))
        {
            columns.Add(column);
        }

        return places[column];
    }
}
