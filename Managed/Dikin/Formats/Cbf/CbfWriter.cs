using Dikin.Cones;
using Dikin.Problems;
using static System.FormattableString;

namespace Dikin.Formats;

/// <summary>
/// Writes the Conic Benchmark Format, in the lowest version that holds the cones. All variables are free scalars.
/// </summary>
internal sealed class CbfWriter
{
    private readonly Problem problem;
    private readonly TextWriter text;
    private readonly List<string> scalarCones = [], orders = [];
    private readonly List<double[]> powerWeights = [], dualPowerWeights = [];

    // For each cone, its first row under CON or its index under PSDCON.
    private readonly List<int> places = [];
    private readonly int scalarRows;

    private CbfWriter(Problem problem, TextWriter text)
    {
        (this.problem, this.text) = (problem, text);
        foreach (Cone cone in problem.ConeArray)
        {
            if (cone is SemidefiniteCone matrix)
            {
                places.Add(orders.Count);
                orders.Add($"{matrix.Order}");
            }
            else
            {
                places.Add(scalarRows);
                scalarCones.Add($"{NameOf(cone)} {cone.Dimension}");
                scalarRows += cone.Dimension;
            }
        }
    }

    public static void Write(Problem problem, bool maximize, TextWriter text)
    {
        if (problem.P.Values.ContainsAnyExcept(0))
        {
            throw new NotSupportedException("CBF cannot hold a quadratic objective; MPS can.");
        }

        var writer = new CbfWriter(problem, text);
        writer.WriteStructure(maximize);
        writer.WriteData(maximize ? -1 : 1);
    }

    private static bool IsExponential(Cone cone) => cone is ExponentialCone or DualExponentialCone;

    private static int Append(List<double[]> table, double[] weights)
    {
        if (table.Count == 0 || !table[^1].AsSpan().SequenceEqual(weights))
        {
            table.Add(weights);
        }

        return table.Count - 1;
    }

    private string NameOf(Cone cone) => cone switch
    {
        ZeroCone => "L=",
        NonnegativeCone => "L+",
        SecondOrderCone => "Q",
        RotatedSecondOrderCone => "QR",
        OneNormCone => "ONENORM",
        InfinityNormCone => "INFNORM",
        ExponentialCone => "EXP",
        DualExponentialCone => "EXP*",
        PowerCone power => $"@{Append(powerWeights, [.. power.Weights])}:POW",
        DualPowerCone power => $"@{Append(dualPowerWeights, [.. power.Weights])}:POW*",
        _ => throw new NotSupportedException($"No file format can hold a {cone.GetType().Name}, which is defined by code."),
    };

    private void WriteStructure(bool maximize)
    {
        int version = problem.ConeArray.Any(cone => cone is OneNormCone or InfinityNormCone) ? 4
            : powerWeights.Count + dualPowerWeights.Count > 0 ? 3
            : problem.ConeArray.Any(IsExponential) ? 2 : 1;
        int n = problem.Variables;
        text.WriteLine($"VER\n{version}");
        WriteWeights("POWCONES", powerWeights);
        WriteWeights("POW*CONES", dualPowerWeights);
        text.WriteLine($"\nOBJSENSE\n{(maximize ? "MAX" : "MIN")}");
        text.WriteLine(n == 0 ? "\nVAR\n0 0" : $"\nVAR\n{n} 1\nF {n}");
        WriteSection("PSDCON", orders, item => item);
        WriteSection("CON", scalarCones, item => item, countPrefix: $"{scalarRows} ");
    }

    private void WriteWeights(string keyword, List<double[]> table)
    {
        if (table.Count > 0)
        {
            text.WriteLine($"\n{keyword}\n{table.Count} {table.Sum(weights => weights.Length)}");
            table.ForEach(weights =>
                text.WriteLine($"{weights.Length}{string.Concat(weights.Select(weight => Invariant($"\n{weight}")))}"));
        }
    }

    private void WriteData(double sense)
    {
        // The sections of coefficients are written even when empty, because a file without them looks cut short.
        double[] cost = problem.Cost;
        WriteSection(
            "OBJACOORD", Enumerable.Range(0, cost.Length).Where(j => cost[j] != 0), j => Invariant($"{j} {sense * cost[j]}"),
            always: true);
        text.Write(problem.Constant == 0 ? "" : Invariant($"\nOBJBCOORD\n{sense * problem.Constant}\n"));

        var entries = new ConicEntries(problem);
        WriteSection(
            "ACOORD", entries.Coefficients().Where(IsScalar), e => Invariant($"{RowOf(e)} {e.Variable} {e.Value}"),
            scalarRows > 0);
        WriteSection("BCOORD", entries.Constants().Where(IsScalar), e => Invariant($"{RowOf(e)} {e.Value}"));
        WriteSection(
            "HCOORD", entries.Coefficients().Where(IsMatrix),
            e => Invariant($"{places[e.Cone]} {e.Variable} {e.Row} {e.Column} {e.Value}"), orders.Count > 0);
        WriteSection(
            "DCOORD", entries.Constants().Where(IsMatrix), e => Invariant($"{places[e.Cone]} {e.Row} {e.Column} {e.Value}"));
    }

    private bool IsMatrix(ConicEntry entry) => problem.ConeArray[entry.Cone] is SemidefiniteCone;

    private bool IsScalar(ConicEntry entry) => !IsMatrix(entry);

    private int RowOf(ConicEntry entry) =>
        places[entry.Cone] + (IsExponential(problem.ConeArray[entry.Cone]) ? 2 - entry.Row : entry.Row);

    private void WriteSection<T>(
        string keyword, IEnumerable<T> items, Func<T, string> format, bool always = false, string countPrefix = "")
    {
        List<T> all = [.. items];
        if (all.Count > 0 || always)
        {
            text.WriteLine($"\n{keyword}\n{countPrefix}{all.Count}");
            all.ForEach(item => text.WriteLine(format(item)));
        }
    }
}
