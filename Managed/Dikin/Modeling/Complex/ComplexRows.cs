using System.Numerics;
using Dikin.Cones;

namespace Dikin.Modeling;

/// <summary>
/// The real rows that say S ⪰ 0 or S = 0 for a complex S, and the way from their multipliers z to the complex dual Y. Each row is
/// a weight times the real or imaginary part of one entry, so Y follows from zᵀs = Re tr(YᴴS).
/// </summary>
internal sealed class ComplexRows
{
    private readonly List<(int Row, int Column, bool IsImaginary, double Weight)> parts = [];
    private readonly int rows, columns;
    private readonly bool isHermitian;

    public ComplexRows(ComplexAffineMatrix slack, bool isSemidefinite)
    {
        (rows, columns) = (slack.Rows, slack.Columns);
        if (isSemidefinite)
        {
            slack.RequireHermitian("A matrix inequality");
        }

        isHermitian = isSemidefinite || slack.HermitianFault() is null;
        if (isSemidefinite)
        {
            ListRealForm();
        }
        else
        {
            ListEntries();
        }

        Cone = isSemidefinite ? new SemidefiniteCone(2 * rows) : new ZeroCone(parts.Count);
        Slacks = [.. parts.Select(part =>
            WeightedSum.Of(part.Weight, (part.IsImaginary ? slack.Imaginary : slack.Real).At(part.Row, part.Column)))];
    }

    public Cone Cone { get; }

    public Node[] Slacks { get; }

    public string PlaceOf(int slack) => $"[{parts[slack].Row}, {parts[slack].Column}]";

    public string PartOf(int slack) => parts[slack].IsImaginary ? ".Imaginary" : ".Real";

    public Complex[,] Dual(ReadOnlySpan<double> multipliers)
    {
        var y = new Complex[rows, columns];
        for (int k = 0; k < parts.Count; k++)
        {
            (int i, int j, bool isImaginary, double weight) = parts[k];
            y[i, j] += weight * multipliers[k] * (isImaginary ? Complex.ImaginaryOne : Complex.One);
        }

        return isHermitian ? ComplexAffineMatrix.Numbers(rows, columns, (i, j) => (y[i, j] + Complex.Conjugate(y[j, i])) / 2) : y;
    }

    /// <summary>The lower triangle of [A -B; B A], packed as a semidefinite cone takes it.</summary>
    private void ListRealForm()
    {
        for (int j = 0; j < 2 * rows; j++)
        {
            for (int i = j; i < 2 * rows; i++)
            {
                parts.Add((i % rows, j % rows, i / rows != j / rows, i == j ? 1 : Svec.Root2));
            }
        }
    }

    /// <summary>
    /// Of a Hermitian matrix, only the lower triangle, and not the diagonal's imaginary part: a row of rounding errors would be
    /// scaled up into a real constraint.
    /// </summary>
    private void ListEntries()
    {
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < (isHermitian ? i + 1 : columns); j++)
            {
                parts.Add((i, j, false, 1));
                if (!isHermitian || i != j)
                {
                    parts.Add((i, j, true, 1));
                }
            }
        }
    }
}
