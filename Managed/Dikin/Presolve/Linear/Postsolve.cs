using System.Runtime.InteropServices;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// The record of what presolve did, with each row and column as it was at the time. Undoing a step turns an answer to the problem
/// after it into one to the problem before; whatever was removed earlier is still zero then. A certificate goes through the same
/// steps with b and q taken as zero.
/// </summary>
internal sealed class Postsolve
{
    private readonly List<Step> steps = [];
    private readonly List<int> indices = [];
    private readonly List<double> values = [];

    private enum Kind : byte
    {
        Fixed,
        Bounded,
        Solved,
        Relaxed,
        Merged,
        Priced,
        Forced,
        Joined,
    }

    /// <summary>Adds an entry to the next step's line.</summary>
    public void Add(int index, double value)
    {
        indices.Add(index);
        values.Add(value);
    }

    public void Fixed(int variable, double value) => Record(Kind.Fixed, variable, -1, 0, value);

    /// <summary>
    /// The bound was left to other rows. An error that takes the variable beyond it goes back to those, whose terms are larger.
    /// </summary>
    public void Bounded(int variable, Bound bound)
    {
        if (bound.Exists)
        {
            Record(Kind.Bounded, variable, -1, bound.Coefficient, bound.Value);
        }
    }

    /// <summary>The variable makes an equality hold. Returns a lasting copy of the row.</summary>
    public Line Solved(int variable, double pivot, double b, Line row) => Record(Kind.Solved, variable, -1, pivot, b, row);

    /// <summary>The variable moves as far as an inequality needs.</summary>
    public void Relaxed(int variable, double pivot, double b, Line row) => Record(Kind.Relaxed, variable, -1, pivot, b, row);

    /// <summary>
    /// The variable stood for itself plus ratio·other. The bounds are its lower and upper, and then the other's.
    /// </summary>
    public void Merged(int variable, int other, double ratio, ReadOnlySpan<double> bounds) =>
        Record(Kind.Merged, variable, other, ratio, 0, new Line([variable, variable, other, other], bounds));

    /// <summary>
    /// The variable's reduced cost goes to a row in which it has the given entry, or to none for -1. Returns a lasting copy of
    /// its column and bounds.
    /// </summary>
    public Line Priced(int variable, double cost, int row, double entry, Line column, Bound lower, Bound upper)
    {
        foreach (Bound bound in (ReadOnlySpan<Bound>)[lower, upper])
        {
            if (bound.Exists)
            {
                Add(bound.Row, bound.Coefficient);
            }
        }

        return Record(Kind.Priced, variable, row, entry, cost, column);
    }

    /// <summary>
    /// The row, times the sign, forced its variables to the bounds added, each with the row's entry over its own.
    /// </summary>
    public void Forced(int row, double sign) => Record(Kind.Forced, -1, row, sign, 0);

    /// <summary>Of two opposite inequalities, with other = ratio·row, the first stood for both.</summary>
    public void Joined(int row, int other, double ratio) => Record(Kind.Joined, row, other, ratio, 0);

    /// <summary>Completes x and z, which are zero where presolve removed them. The weight is 1, or 0 for a certificate.</summary>
    public void Restore(SparseMatrix p, double weight, double[] x, double[] z)
    {
        for (int k = steps.Count - 1; k >= 0; k--)
        {
            (Kind kind, int j, int i, double factor, double value, _) = steps[k];
            Line line = LineOf(k);
            value *= weight;
            switch (kind)
            {
                case Kind.Fixed:
                    x[j] = value;
                    break;
                case Kind.Bounded:
                    x[j] = factor > 0 ? Math.Min(x[j], value) : Math.Max(x[j], value);
                    break;
                case Kind.Solved:
                    x[j] = (value - Dot(line, x)) / factor;
                    break;
                case Kind.Relaxed:
                    x[j] += Math.Min(0, value - Dot(line, x)) / factor;
                    break;
                case Kind.Merged:
                    Split(ref x[j], ref x[i], factor, line.Values, weight);
                    break;
                case Kind.Priced when i >= 0:
                    z[i] -= (value + Dot(line, z) + (weight == 0 ? 0 : p.ColumnDot(j, x))) / factor;
                    break;
                case Kind.Forced:
                    z[i] = Force(factor, line, z);
                    break;
                case Kind.Joined when z[j] < 0:
                    z[i] += z[j] / factor;
                    z[j] = 0;
                    break;
                default:
                    break;
            }
        }
    }

    private static double Dot(Line line, double[] vector)
    {
        double sum = 0;
        foreach ((int index, double value) in line)
        {
            sum += value * vector[index];
        }

        return sum;
    }

    /// <summary>Divides a sum between its two variables, keeping the second as near 0 as the bounds allow.</summary>
    private static void Split(ref double kept, ref double other, double ratio, ReadOnlySpan<double> bounds, double weight)
    {
        double sum = kept;
        kept = Within(sum - (ratio * Within(0, bounds[2], bounds[3])), bounds[0], bounds[1]);
        other = Within((sum - kept) / ratio, bounds[2], bounds[3]);

        double Within(double value, double lower, double upper) => Math.Min(Math.Max(value, Weighed(lower)), Weighed(upper));

        double Weighed(double bound) => double.IsFinite(bound) ? weight * bound : bound;
    }

    /// <summary>The least multiplier of a forcing row that leaves none of its bounds with a negative one.</summary>
    private static double Force(double sign, Line bounds, double[] z)
    {
        double least = 0;
        foreach ((int row, double ratio) in bounds)
        {
            least = Math.Max(least, z[row] / (sign * ratio));
        }

        foreach ((int row, double ratio) in bounds)
        {
            z[row] -= ratio * sign * least;
        }

        return sign * least;
    }

    private Line Record(Kind kind, int first, int second, double factor, double value, Line line = default)
    {
        indices.AddRange(line.Indices);
        values.AddRange(line.Values);
        steps.Add(new Step(kind, first, second, factor, value, indices.Count));
        return LineOf(steps.Count - 1);
    }

    private Line LineOf(int step)
    {
        Range range = (step == 0 ? 0 : steps[step - 1].End)..steps[step].End;
        return new Line(CollectionsMarshal.AsSpan(indices)[range], CollectionsMarshal.AsSpan(values)[range]);
    }

    /// <summary>The step's line ends at <paramref name="End"/>, and begins where that of the step before it ends.</summary>
    private readonly record struct Step(Kind Kind, int First, int Second, double Factor, double Value, int End);
}
