using Dikin.Cones;
using Dikin.Problems;

namespace Dikin.ActiveSet;

/// <summary>
/// The places in one joint vector of the variables, then the equalities, then the inequalities. Each part is padded with zeros
/// to whole SIMD registers. The point is (x, z), and the data are (q, b).
/// </summary>
internal sealed unsafe class Layout
{
    /// <summary>Stretches of the user's rows that stay together.</summary>
    private readonly (int Row, int Place, int Count)[] runs;

    public Layout(Problem problem, int width)
    {
        Variables = problem.Variables;
        Equalities = problem.ConeArray.Sum(cone => cone.IsEquality ? cone.Dimension : 0);
        Inequalities = problem.Rows - Equalities;
        EqualityStart = Padded(Variables);
        InequalityStart = EqualityStart + Padded(Equalities);
        Length = InequalityStart + Padded(Inequalities);
        PlaceOfRow = new int[problem.Rows];
        RowAt = new int[Length];
        int row = 0, equality = EqualityStart, inequality = InequalityStart;
        List<(int Row, int Place, int Count)> found = [];
        foreach (Cone cone in problem.ConeArray)
        {
            int place = cone.IsEquality ? equality : inequality;
            (cone.IsEquality ? ref equality : ref inequality) += cone.Dimension;
            if (found is [.., var last] && last.Place + last.Count == place)
            {
                found[^1] = last with { Count = last.Count + cone.Dimension };
            }
            else if (cone.Dimension > 0)
            {
                found.Add((row, place, cone.Dimension));
            }

            for (int end = row + cone.Dimension; row < end; row++, place++)
            {
                PlaceOfRow[row] = place;
                RowAt[place] = row;
            }
        }

        runs = [.. found];

        int Padded(int count) => (count + width - 1) / width * width;
    }

    public int Variables { get; }

    public int Equalities { get; }

    public int Inequalities { get; }

    public int EqualityStart { get; }

    public int InequalityStart { get; }

    public int Length { get; }

    public int PaddedInequalities => Length - InequalityStart;

    /// <summary>The most inequalities that can be independent, padded to whole registers and groups of four.</summary>
    public int MostWorking => (Math.Min(EqualityStart, PaddedInequalities) + 3) & ~3;

    public int[] PlaceOfRow { get; }

    public int[] RowAt { get; }

    public void PlaceRows(ReadOnlySpan<double> rows, double* joint)
    {
        foreach ((int row, int place, int count) in runs)
        {
            rows.Slice(row, count).CopyTo(new Span<double>(joint + place, count));
        }
    }

    public void TakeRows(double* joint, Span<double> rows)
    {
        foreach ((int row, int place, int count) in runs)
        {
            new ReadOnlySpan<double>(joint + place, count).CopyTo(rows[row..]);
        }
    }
}
