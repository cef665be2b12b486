using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>A named variable or row, with the interval that it must lie in.</summary>
internal sealed record Bounded(string Name, double Lower, double Upper)
{
    /// <summary>Whether a row's right side is its lower limit, and its range gives the upper one.</summary>
    public bool IsRangedUpward { get; init; }
}

/// <summary>
/// A problem from MPS or LP: the objective cᵀx + ½xᵀQx + constant, intervals for the variables and for the rows aᵀx + xᵀQx, and
/// cones of variables.
/// </summary>
internal sealed class MpsModel : FileModel
{
    /// <summary>The magnitude from which a bound or a right side is infinite.</summary>
    public const double Infinite = 1e20;

    // The standard form's rows for each side of the file's rows and then of its variables; -1 for none.
    // An equality is an upper side.
    private int[] upperRows = [], lowerRows = [];
    private int firstConeRow;

    public string? ObjectiveName { get; init; }

    public required Bounded[] ColumnBounds { get; init; }

    public required Bounded[] RowBounds { get; init; }

    public required double[] Cost { get; init; }

    public required double Constant { get; init; }

    /// <summary>The objective's Q, with both triangles.</summary>
    public required SparseMatrix Quadratic { get; init; }

    public required SparseMatrix Matrix { get; init; }

    public List<MpsQuadraticRow> QuadraticRows { get; init; } = [];

    public List<MpsCone> Cones { get; init; } = [];

    public override (int Rows, int Nonzeros) Counts => (RowBounds.Length, Matrix.Entries.Length);

    /// <summary>
    /// Builds equalities, inequalities, quadratic rows and cones, in that order. The file's rows come before its bounds.
    /// </summary>
    public override Problem ToProblem()
    {
        int m = RowBounds.Length, n = ColumnBounds.Length;
        upperRows = new int[m + n];
        lowerRows = new int[m + n];
        Array.Fill(upperRows, -1);
        Array.Fill(lowerRows, -1);
        List<double> b = [];
        List<Cone> cones = [];
        PlaceEqualities(b, cones);
        PlaceInequalities(b, cones);

        var a = new TripletList(Matrix.Entries.Length + n);
        PlaceQuadraticRows(a, b, cones);
        PlaceCones(a, b, cones);
        for (int j = 0; j < n; j++)
        {
            for (int p = Matrix.Starts[j]; p < Matrix.Starts[j + 1]; p++)
            {
                AddToSides(a, Matrix.Indices[p], j, Matrix.Entries[p]);
            }

            AddToSides(a, m + j, j, 1);
        }

        SparseMatrix quadratic = Maximize ? Negate(Quadratic) : Quadratic;
        return new Problem(
            quadratic, Maximize ? Negate(Cost) : Cost, a.ToMatrix(b.Count, n), [.. b], [.. cones],
            Maximize ? 0 - Constant : Constant);
    }

    public override IReadOnlyList<string> VariableNames() => Array.ConvertAll(ColumnBounds, column => column.Name);

    public override FileConstraint ConstraintAt(int row, Cone cone)
    {
        if (row >= firstConeRow)
        {
            IEnumerable<MpsCone> owners = Cones.SelectMany(stated => stated.Columns.Select(_ => stated));
            return new FileConstraint(owners.ElementAt(row - firstConeRow).Name, IsBound: false, FileConstraint.Cone);
        }

        int lower = Array.IndexOf(lowerRows, row), k = lower >= 0 ? lower : Array.IndexOf(upperRows, row);
        string side = cone.IsEquality ? FileConstraint.Equal : lower >= 0 ? FileConstraint.Lower : FileConstraint.Upper;
        return new FileConstraint(BoundsOf(k).Name, IsBound: k >= RowBounds.Length, side);
    }

    public override IEnumerable<FileValue> Variables(Point point)
    {
        double[] duals = [.. Enumerable.Range(RowBounds.Length, ColumnBounds.Length).Select(k => Multiplier(point, k))];
        foreach ((int row, int column) in ConeMembers())
        {
            duals[column] += point.Z[row];
        }

        return ColumnBounds.Select((column, j) => new FileValue(column.Name, point.X[j], duals[j]));
    }

    public override IEnumerable<FileValue> Rows(Point point, bool direction)
    {
        double[] activities = new double[RowBounds.Length];
        double[] duals = [.. Enumerable.Range(0, RowBounds.Length).Select(i => Multiplier(point, i))];
        Matrix.MultiplyAdd(1, point.X, activities);
        foreach (MpsQuadraticRow row in direction ? [] : QuadraticRows)
        {
            int i = row.Row;
            double[] x = Array.ConvertAll(row.Columns, j => point.X[j]), product = new double[x.Length];
            row.Q.MultiplyAdd(1, x, product);
            activities[i] += TensorPrimitives.Dot<double>(x, product);
            duals[i] = row.Heads == 0 ? duals[i]
                : lowerRows[i] >= 0 ? row.ConeMultiplier(point, lowerRows[i])
                : 0 - row.ConeMultiplier(point, upperRows[i]);
        }

        return RowBounds.Select((row, i) => new FileValue(row.Name, activities[i], duals[i]));
    }

    /// <summary>The standard form's rows for one of the file's rows or, counting on, of its variables; -1 for none.</summary>
    public (int Lower, int Upper) SidesOf(int k) => (lowerRows[k], upperRows[k]);

    public static double[] Negate(double[] values) => Array.ConvertAll(values, value => 0 - value);

    public static SparseMatrix Negate(SparseMatrix matrix) =>
        new(matrix.Rows, matrix.Columns, matrix.Starts, matrix.Indices, Negate(matrix.Entries));

    private static int Append(List<double> b, double value)
    {
        b.Add(value);
        return b.Count - 1;
    }

    private Bounded BoundsOf(int k) => k < RowBounds.Length ? RowBounds[k] : ColumnBounds[k - RowBounds.Length];

    private void PlaceEqualities(List<double> b, List<Cone> cones)
    {
        for (int k = 0; k < upperRows.Length; k++)
        {
            (_, double lower, double upper) = BoundsOf(k);
            if (lower == upper)
            {
                upperRows[k] = Append(b, upper);
            }
        }

        if (b.Count > 0)
        {
            cones.Add(new ZeroCone(b.Count));
        }
    }

    private void PlaceInequalities(List<double> b, List<Cone> cones)
    {
        int first = b.Count;
        HashSet<int> quadratic = [.. QuadraticRows.ConvertAll(row => row.Row)];
        for (int k = 0; k < upperRows.Length; k++)
        {
            (_, double lower, double upper) = BoundsOf(k);
            if (lower != upper && !quadratic.Contains(k))
            {
                lowerRows[k] = double.IsFinite(lower) ? Append(b, 0 - lower) : -1;
                upperRows[k] = double.IsFinite(upper) ? Append(b, upper) : -1;
            }
        }

        if (b.Count > first)
        {
            cones.Add(new NonnegativeCone(b.Count - first));
        }
    }

    private void PlaceQuadraticRows(TripletList a, List<double> b, List<Cone> cones)
    {
        HashSet<int> withLinearTerms = QuadraticRows.Count == 0 ? [] : [.. Matrix.Indices];
        foreach (MpsQuadraticRow row in QuadraticRows)
        {
            (_, double lower, double upper) = RowBounds[row.Row];
            if (double.IsFinite(lower) || double.IsFinite(upper))
            {
                (double.IsFinite(upper) ? upperRows : lowerRows)[row.Row] = b.Count;
                double side = double.IsFinite(upper) ? upper : 0 - lower;
                cones.Add(row.Heads > 0
                    ? row.AppendCone(a, b, side)
                    : QuadraticRow.Append(a, b, row.Factor, row.Columns, side, withLinearTerms.Contains(row.Row)));
            }
        }
    }

    private void PlaceCones(TripletList a, List<double> b, List<Cone> cones)
    {
        firstConeRow = b.Count;
        Cones.ForEach(cone => cones.Add(cone.Cone));
        foreach ((int row, int column) in ConeMembers())
        {
            a.Add(row, column, -1);
            b.Add(0);
        }
    }

    /// <summary>The standard form's row for each member of a cone.</summary>
    private IEnumerable<(int Row, int Column)> ConeMembers()
    {
        int first = firstConeRow;
        foreach (MpsCone cone in Cones)
        {
            for (int k = 0; k < cone.Columns.Length; k++)
            {
                yield return (first + cone.OffsetOf(k), cone.Columns[k]);
            }

            first += cone.Columns.Length;
        }
    }

    private void AddToSides(TripletList a, int k, int column, double value)
    {
        if (lowerRows[k] >= 0)
        {
            a.Add(lowerRows[k], column, -value);
        }

        if (upperRows[k] >= 0)
        {
            a.Add(upperRows[k], column, value);
        }
    }

    private double Multiplier(Point point, int k) =>
        (lowerRows[k] < 0 ? 0 : point.Z[lowerRows[k]]) - (upperRows[k] < 0 ? 0 : point.Z[upperRows[k]]);
}
