using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>
/// Collects a matrix from a file, and remembers the line of each entry in order to point at one that is repeated.
/// </summary>
/// <param name="reader">Gives the lines.</param>
/// <param name="repeatsAreUsual">Whether repeated entries are added up without a warning.</param>
/// <param name="advice">Ends that warning.</param>
internal sealed class EntryList(LineReader reader, bool repeatsAreUsual = false, string advice = "")
{
    private readonly TripletList entries = new();

    // Negative for a mirrored entry.
    private readonly List<long> lines = [];

    /// <summary>
    /// Adds an entry. A mirrored one stands for both sides of a diagonal, so a repeat of it is refused, not summed.
    /// </summary>
    public void Add(int row, int column, double value, bool mirrored = false)
    {
        if (value != 0)
        {
            entries.Add(row, column, value);
            lines.Add(mirrored ? -reader.Number : reader.Number);
        }
    }

    public SparseMatrix ToMatrix(int rows, int columns)
    {
        var positions = new int[entries.Count];
        SparseMatrix matrix = entries.ToMatrix(rows, columns, positions);
        if (matrix.Entries.Length < positions.Length && !repeatsAreUsual)
        {
            ReportRepeats(positions);
        }

        return matrix;
    }

    /// <summary>The entries, all in column 0, as a dense vector.</summary>
    public double[] ToVector(int rows)
    {
        SparseMatrix column = ToMatrix(rows, 1);
        var vector = new double[rows];
        for (int k = 0; k < column.Indices.Length; k++)
        {
            vector[column.Indices[k]] = column.Entries[k];
        }

        return vector;
    }

    private void ReportRepeats(int[] positions)
    {
        var firstLines = new long[positions.Length];
        bool warned = false;
        for (int k = 0; k < positions.Length; k++)
        {
            ref long first = ref firstLines[positions[k]];
            long line = Math.Abs(lines[k]);
            if (first == 0)
            {
                first = line;
            }
            else if (lines[k] < 0)
            {
                throw reader.Error(line, $"this entry, or its mirror image, is also on line {first}; list one triangle, once");
            }
            else if (!warned)
            {
                reader.Warn(line, $"this entry repeats one that line {first} gives or implies; the two are added up{advice}");
                warned = true;
            }
        }
    }
}
