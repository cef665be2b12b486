using System.Globalization;
using Dikin.Cones;

namespace Dikin.Problems;

/// <summary>Prints a solve's progress as a table, one line an iteration.</summary>
/// <param name="writer">Where the table goes.</param>
/// <param name="maximize">Whether to show the objectives negated.</param>
/// <param name="sampled">Whether to add a column for the membership tests.</param>
internal sealed class IterationLog(TextWriter writer, bool maximize = false, bool sampled = false)
{
    private bool started;

    /// <summary>The problem's sizes, and a line for its cones.</summary>
    /// <param name="problem">The standard form.</param>
    /// <param name="stated">The counts of a file, in which bounds are no rows. With them, linear cones are not listed.</param>
    public static string Describe(Problem problem, (int Rows, int Nonzeros)? stated = null)
    {
        List<string> kinds = [];
        List<int> counts = [], sizes = [];
        foreach (Cone cone in problem.Cones)
        {
            bool rowwise = cone is ZeroCone or NonnegativeCone;
            if (rowwise && stated is not null)
            {
                continue;
            }

            string kind = KindOf(cone);
            if (!kinds.Contains(kind))
            {
                kinds.Add(kind);
                counts.Add(0);
                sizes.Add(0);
            }

            int k = kinds.IndexOf(kind);
            counts[k] += rowwise ? cone.Dimension : 1;
            sizes[k] = rowwise ? 0 : Math.Max(sizes[k], cone is SemidefiniteCone matrix ? matrix.Order : cone.Dimension);
        }

        for (int k = 0; k < kinds.Count; k++)
        {
            kinds[k] = $"{counts[k]} {kinds[k]}" + (sizes[k] == 0 ? "" : $" (size {(counts[k] > 1 ? "up to " : "")}{sizes[k]})");
        }

        string quadratic = problem.P.Values.IsEmpty ? "" : $", {problem.P.Values.Length} more in the quadratic cost";
        (int rows, int nonzeros) = stated ?? (problem.Rows, problem.A.Values.Length);
        return $"{problem.Variables} variables, {rows} rows, {nonzeros} nonzeros{quadratic}"
            + (kinds.Count == 0 ? "" : $"{Environment.NewLine}cones: {string.Join(", ", kinds)}");
    }

    public void Write(IterationInfo info)
    {
        if (!started)
        {
            if (info.IterationBound is int bound)
            {
                writer.WriteLine($"at most {bound} iterations until the duality gap of the path is within the tolerance");
            }

            writer.WriteLine();
            writer.Write("iter        objective   dual objective   primal     dual      gap       mu   step  seconds");
            writer.Write(info.Proximity is null ? "" : "  proximity");
            writer.Write(sampled ? "       tests" : "");
            writer.WriteLine(info.SamplingErrors is null ? "" : "   eps1   eps2");
            started = true;
        }

        double sign = maximize ? -1 : 1;
        writer.WriteLine(
            Cell(info.Iteration, "0", 4) + Cell(sign * info.Objective, "0.00000000e+00", 17) + Cell(
                sign * info.DualObjective, "0.00000000e+00", 17)
            + Cell(info.PrimalResidual) + Cell(info.DualResidual) + Cell(info.Gap) + Cell(info.Mu)
            + Cell(info.Iteration == 0 ? double.NaN : info.Step, "0.000", 7) + Cell(info.Elapsed.TotalSeconds, "0.000", 9)
            + (info.Proximity is double proximity ? Cell(proximity, "0.00e+00", 11) : "")
            + (sampled ? Cell(info.MembershipCalls, "0", 12) : "")
            + (info.SamplingErrors is { } errors ? Cell(errors.Gradient, "0.000", 7) + Cell(errors.Hessian, "0.000", 7) : ""));
    }

    private static string Cell(double value, string format = "0.0e+00", int width = 9) =>
        (double.IsFinite(value) ? (value == 0 ? 0 : value).ToString(format, CultureInfo.InvariantCulture) : "-").PadLeft(width);

    private static string KindOf(Cone cone) => cone switch
    {
        ZeroCone => "zero",
        NonnegativeCone => "nonnegative",
        SecondOrderCone => "second-order",
        RotatedSecondOrderCone => "rotated second-order",
        ExponentialCone => "exponential",
        DualExponentialCone => "dual exponential",
        PowerCone => "power",
        DualPowerCone => "dual power",
        SemidefiniteCone => "semidefinite",
        InfinityNormCone => "infinity-norm",
        OneNormCone => "one-norm",
        _ => "other",
    };
}
