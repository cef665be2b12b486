using Dikin.Sparse;

namespace Dikin.Modeling;

/// <summary>
/// One of P, q, A and b, as fixed numbers plus multiples of the tape's slots. It is collected entry by entry, closed once, and
/// can then be filled in for any values of the parameters.
/// </summary>
internal sealed class Coefficients(Tape tape)
{
    private readonly List<(int Row, int Column, double Value)> entries = [];
    private readonly List<(int Place, double Weight, int Slot)> varying = [];
    private double[] fixedValues = [];

    public bool Varies => varying.Count > 0;

    /// <summary>The terms with parameters, once it is closed.</summary>
    public IEnumerable<(int Place, double Weight, Node Factor)> Varying =>
        varying.Select(term => (term.Place, term.Weight, tape.NodeAt(term.Slot)));

    public int Length => fixedValues.Length;

    /// <summary>The places that may hold +∞.</summary>
    public (int Start, int End) Unbounded { get; set; }

    /// <summary>
    /// Adds weight × factor. An entry with a factor is stored whatever its present value, so the pattern never changes.
    /// </summary>
    public void Add(int row, int column, double weight, Node? factor)
    {
        if (factor is not null)
        {
            varying.Add((entries.Count, weight, tape.SlotOf(factor)));
        }

        entries.Add((row, column, factor is null ? weight : 0));
    }

    public static InvalidOperationException NotFinite(string what, double value) =>
        new($"{what} is {value}. Numbers must be finite, but for a bound that switches its inequality off.");

    /// <summary>Closes a matrix, moving its rows to their places if they have any, and returns its fixed part.</summary>
    public SparseMatrix CloseMatrix(int rows, int columns, int[]? rowPlaces = null)
    {
        var triplets = new TripletList(entries.Count);
        entries.ForEach(entry => triplets.Add(rowPlaces?[entry.Row] ?? entry.Row, entry.Column, entry.Value));
        int[]? places = Varies ? new int[entries.Count] : null;
        SparseMatrix matrix = triplets.ToMatrix(rows, columns, places);
        Close(matrix.Entries, entry => places![entry]);
        return matrix;
    }

    public void CloseVector(int rows, int[]? rowPlaces = null)
    {
        var values = new double[rows];
        entries.ForEach(entry => values[rowPlaces?[entry.Row] ?? entry.Row] += entry.Value);
        Close(values, entry => rowPlaces?[entries[entry].Row] ?? entries[entry].Row);
    }

    /// <summary>Writes the values as of the tape's last run.</summary>
    public Span<double> Fill(Span<double> values)
    {
        fixedValues.CopyTo(values);
        foreach ((int place, double weight, int slot) in varying)
        {
            double value = values[place] += weight * tape[slot];
            if (!double.IsFinite(value) && !(value > 0 && place >= Unbounded.Start && place < Unbounded.End))
            {
                throw NotFinite(tape.NodeAt(slot).ToString(), tape[slot]);
            }
        }

        return values[..Length];
    }

    /// <summary>The values as of the tape's last run, which are copied only if they vary.</summary>
    public ReadOnlySpan<double> Current() => Varies ? ToArray() : fixedValues;

    public double[] ToArray()
    {
        var values = new double[Length];
        Fill(values);
        return values;
    }

    private void Close(double[] values, Func<int, int> placeOf)
    {
        fixedValues = values;
        for (int k = 0; k < varying.Count; k++)
        {
            varying[k] = varying[k] with { Place = placeOf(varying[k].Place) };
        }

        entries.Clear();
        entries.TrimExcess();
    }
}
