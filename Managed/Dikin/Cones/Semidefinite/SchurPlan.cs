using System.Numerics;
using Dikin.Sparse;

namespace Dikin.Cones;

/// <summary>How one column of a semidefinite cone's Schur complement is formed.</summary>
internal enum SchurFormula : byte
{
    EntryByEntry,

    /// <summary>Only the entries of ZAₖS⁻¹ that later matrices meet.</summary>
    DotProducts,

    FullProduct,
}

/// <summary>Gives each constraint matrix Aₖ the cheapest of three formulas, after Fujisawa, Kojima and Nakata.</summary>
internal sealed class SchurPlan
{
    /// <summary>Multiply-adds that a dense product does in the time of one indexed access.</summary>
    public const double DenseSpeed = 12;

    private const int FewestFull = 8, FullColumnsAtOnce = 128;

    public SchurPlan(int order, SparseMatrix columns)
    {
        (Order, Columns) = (order, columns);
        IsFull = columns.Columns >= FewestFull && columns.Entries.Length == (long)columns.Rows * columns.Columns;
        Entries = IsFull ? [] : Array.ConvertAll(columns.Indices, row => MatrixEntry.At(row, order));
        Formulas = new SchurFormula[IsFull ? 0 : columns.Columns];
        int[] support = new int[order];
        int[] places = new int[order];
        int products = 0;
        for (int k = 0; k < Formulas.Length; k++)
        {
            int own = columns.Starts[k + 1] - columns.Starts[k], later = Entries.Length - columns.Starts[k];
            int rank = FindSupport(k, support, places);
            double prepare = (own + rank) * (double)order / 2, byEntry = own == 1 ? 0 : 2.0 * own * later;
            double byDots = 2 * Padded(rank) > order ? double.PositiveInfinity : (2 * prepare) + (later * (1.5 + (rank / 4.0)));
            double byProduct = prepare + ((double)order * order * (1 + (rank / DenseSpeed))) + (later / 2);
            Formulas[k] = byEntry <= Math.Min(byDots, byProduct) ? SchurFormula.EntryByEntry
                : byDots < byProduct ? SchurFormula.DotProducts : SchurFormula.FullProduct;
            products += Formulas[k] == SchurFormula.FullProduct ? 1 : 0;
            Scratch = Math.Max(Scratch, Formulas[k] == SchurFormula.DotProducts ? 2 * Padded(rank) * order : 0);
        }

        FirstSingle = columns.Columns;
        while (FirstSingle > 0 && columns.Starts[FirstSingle] - columns.Starts[FirstSingle - 1] == 1)
        {
            FirstSingle--;
        }

        Scratch = IsFull || products > 0 ? order * order : Scratch;
        SharesLanes = products >= 2 * Vector<double>.Count;
    }

    public int Order { get; }

    /// <summary>The cone's rows of A.</summary>
    public SparseMatrix Columns { get; }

    /// <summary>Whether the data have no zero, so that everything is done in dense products.</summary>
    public bool IsFull { get; }

    /// <summary>
    /// Whether there are enough full products to give each a SIMD lane, and read the later matrices once for all.
    /// </summary>
    public bool SharesLanes { get; }

    /// <summary>The column from which on each has one entry.</summary>
    public int FirstSingle { get; }

    /// <summary>The numbers that each scratch matrix of a <see cref="SemidefiniteSchur"/> needs.</summary>
    public int Scratch { get; }

    public int ColumnsAtOnce => Math.Min(Columns.Columns, IsFull ? FullColumnsAtOnce : Vector<double>.Count);

    /// <summary>The place of each entry of <see cref="Columns"/>.</summary>
    public MatrixEntry[] Entries { get; }

    public SchurFormula[] Formulas { get; }

    /// <summary>Rounds up to whole vectors.</summary>
    public static int Padded(int count) => (count + Vector<double>.Count - 1) & -Vector<double>.Count;

    /// <summary>Lists the rows in which Aₖ has entries, notes each one's place in the list, and returns their number.</summary>
    public int FindSupport(int k, int[] support, int[] places)
    {
        int rank = 0;
        foreach (MatrixEntry at in Entries.AsSpan(Columns.Starts[k]..Columns.Starts[k + 1]))
        {
            Include(at.Row);
            Include(at.Column);
        }

        return rank;

        void Include(int row)
        {
            if (places[row] >= rank || support[places[row]] != row)
            {
                places[row] = rank;
                support[rank++] = row;
            }
        }
    }
}
