using Dikin.Cones;
using Dikin.Problems;
using static System.FormattableString;

namespace Dikin.Formats;

/// <summary>Writes the SDPA sparse format, with one block for each cone.</summary>
internal static class SdpaWriter
{
    public static void Write(Problem problem, bool maximize, TextWriter text)
    {
        Cone? other = Array.Find(problem.ConeArray, cone => cone is not (NonnegativeCone or SemidefiniteCone));
        string? obstacle =
            problem.P.Values.ContainsAnyExcept(0) ? "a quadratic objective; MPS can"
            : other is ZeroCone ? "equalities; CBF can"
            : other is not null ? $"a {other.GetType().Name}; CBF can"
            : maximize ? "a maximization; CBF can"
            : problem.Constant != 0 ? "a constant in the objective; CBF can"
            : problem.Variables == 0 || problem.Rows == 0 ? "a problem without variables or without rows; CBF can"
            : null;
        if (obstacle is not null)
        {
            throw new NotSupportedException($"SDPA cannot hold {obstacle}.");
        }

        text.WriteLine(Invariant($"{problem.Variables}\n{problem.ConeArray.Length}"));
        text.WriteLine(
            string.Join(
                ' ', problem.ConeArray.Select(cone => Invariant($"{(cone as SemidefiniteCone)?.Order ?? -cone.Dimension}"))));
        text.WriteLine(string.Join(' ', problem.Cost.Select(cost => Invariant($"{cost}"))));

        var entries = new ConicEntries(problem);
        int last = 0;
        foreach ((int block, int variable, int row, int column, double value) in
            entries.Constants().Concat(entries.Coefficients()))
        {
            last = variable + 1;
            text.WriteLine(Invariant($"{last} {block + 1} {column + 1} {row + 1} {(variable < 0 ? -value : value)}"));
        }

        // Without an entry of the last matrix, the file would look cut short.
        if (last < problem.Variables)
        {
            text.WriteLine(Invariant($"{problem.Variables} 1 1 1 0"));
        }
    }
}
