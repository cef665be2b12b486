using System.Text;
using Dikin.Problems;

namespace Dikin.Perf.Peers;

/// <summary>The interior-point method of HiGHS, with its presolve and without crossover.</summary>
internal sealed unsafe class Highs(Problem problem, Terms terms) : IEntrant
{
    private readonly PeerLibrary library = new(
        Environment.GetEnvironmentVariable("DIKIN_HIGHS")
            ?? $"{AppContext.GetData("Dikin.HighsPeer")}/runtimes/linux-x64/native/libhighs.so.1",
        "DIKIN_HIGHS_PEER=true dotnet restore");

    private readonly BoundedForm form = new(problem);
    private nint highs;

    /// <summary>The value of its option "solver".</summary>
    public string Method { get; init; } = "ipm";

    public Outcome Run(Meter meter)
    {
        Dispose();
        highs = ((delegate* unmanaged<nint>)library["Highs_create"])();
        Set("output_flag", "false");
        Set("solver", Method);
        Set("run_crossover", "off");
        Set("threads", $"{terms.Threads}");
        Set("ipm_optimality_tolerance", FormattableString.Invariant($"{Terms.Tolerance}"));
        meter.Measure(Solve);

        int iterations;
        double[] x = new double[problem.Variables], y = new double[form.Matrix.Rows];
        fixed (byte* name = "ipm_iteration_count"u8)
        fixed (double* values = x, multipliers = y)
        {
            ((delegate* unmanaged<nint, byte*, int*, int>)library["Highs_getIntInfoValue"])(highs, name, &iterations);
            ((delegate* unmanaged<nint, double*, double*, double*, double*, int>)library["Highs_getSolution"])(
                highs, values, null, null, multipliers);
        }

        const int Optimal = 7, Infeasible = 8, Unbounded = 10, Unknown = 15;
        return meter.Stamp(((delegate* unmanaged<nint, int>)library["Highs_getModelStatus"])(highs) switch
        {
            Optimal or Unknown => Outcome.Of(Status.Optimal, form.Verify(x, y), iterations),
            Infeasible => new Outcome(Status.PrimalInfeasible, double.NaN, iterations),
            Unbounded => new Outcome(Status.DualInfeasible, double.NaN, iterations),
            _ => Outcome.Failure(Status.NumericalTrouble),
        });
    }

    public void Dispose()
    {
        if (highs != 0)
        {
            ((delegate* unmanaged<nint, void>)library["Highs_destroy"])(highs);
            highs = 0;
        }
    }

    private int Solve()
    {
        const int ByColumns = 1, Minimize = 1;
        int n = problem.Variables;
        fixed (double* cost = problem.Cost, lower = form.Lower, upper = form.Upper, entries = form.Matrix.Entries)
        fixed (int* starts = form.Matrix.Starts, indices = form.Matrix.Indices)
        {
            ((delegate* unmanaged<nint, int, int, int, int, int, double, double*, double*, double*, double*, double*, int*, int*,
                double*, int>)library["Highs_passLp"])(
                highs, n, form.Matrix.Rows, form.Matrix.Entries.Length, ByColumns, Minimize, problem.Constant, cost, lower, upper,
                lower + n, upper + n, starts, indices, entries);
        }

        return ((delegate* unmanaged<nint, int>)library["Highs_run"])(highs);
    }

    private void Set(string option, string value)
    {
        fixed (byte* name = Encoding.ASCII.GetBytes(option + "\0"), text = Encoding.ASCII.GetBytes(value + "\0"))
        {
            if (((delegate* unmanaged<nint, byte*, byte*, int>)library["Highs_setStringOptionValue"])(highs, name, text) != 0)
            {
                throw new NotSupportedException($"HiGHS refused {option} = {value}.");
            }
        }
    }
}
