using System.CommandLine;
using Dikin.Dense;
using Dikin.Perf.Race;
using Dikin.Tests.Native;

namespace Dikin.Perf.Dense;

/// <summary>
/// The rate of each dense operation on the managed kernels, and their time over a library's, in one quick table.
/// </summary>
internal static class KernelsCommand
{
    private delegate void Operation(DenseKernels kernels, MatrixView factor, MatrixView work);

    /// <summary>
    /// Each with its flops over n³, and whether it starts from the factor in place of the positive definite matrix.
    /// </summary>
    private static (string Name, double Flops, bool OnFactor, Operation Run)[] Operations =>
    [
        ("gemm", 2, false, (kernels, l, work) => kernels.Gemm(1, l, Op.None, l, Op.None, 0, work)),
        ("gemm NT", 2, false, (kernels, l, work) => kernels.Gemm(1, l, Op.None, l, Op.Transpose, 0, work)),
        ("gemm TN", 2, false, (kernels, l, work) => kernels.Gemm(1, l, Op.Transpose, l, Op.None, 0, work)),
        ("syrk", 1, false, (kernels, l, work) => kernels.Syrk(1, l, Op.None, 0, work)),
        ("trsm left", 1, false, (kernels, l, work) => kernels.SolveLeft(l, Op.None, work)),
        ("trsm right", 1, false, (kernels, l, work) => kernels.SolveRight(l, Op.Transpose, work)),
        ("Cholesky", 1.0 / 3, false, (kernels, _, work) => kernels.Cholesky(work)),
        ("inverse", 2.0 / 3, true, (kernels, _, work) => kernels.InvertFromCholesky(work)),
        ("eigenvalues", 4.0 / 3, false, (kernels, _, work) => kernels.SymmetricEigen(work, new double[work.Rows], false)),
        ("eigenvectors", 4, false, (kernels, _, work) => kernels.SymmetricEigen(work, new double[work.Rows], true)),
    ];

    public static Command Create()
    {
        Argument<int[]> orders = new("orders") { DefaultValueFactory = _ => [20, 32, 50, 64, 100, 128, 250, 500, 1000, 2000] };
        Option<Backend> against =
            new("--against") { Description = "The back end to compare with", DefaultValueFactory = _ => Backend.OpenBlas };
        Option<int> threads = new("--threads")
        {
            Description = "Threads for the managed side; above 1, the clock is the wall's",
            DefaultValueFactory = _ => 1
        };
        Option<string> only = new("--only") { Description = "A regular expression that operations must match" };
        var command =
            new Command("kernels", "Times the dense kernels against a library on one thread") { orders, against, threads, only };
        command.SetAction(parsed =>
        {
            (Backend backend, int count, int[] sizes) =
                (parsed.GetValue(against), parsed.GetValue(threads), parsed.GetValue(orders)!);
            DenseKernels ours = DenseKernels.Create(Backend.Managed, count);
            DenseKernels theirs = DenseKernels.Create(backend, 1, backend == Backend.Mkl ? MklFixture.Path : null);
            var table = new Table("Order", [.. sizes.Select(n => $"{n}")]);
            foreach ((string name, double flops, bool onFactor, Operation run) in Operations)
            {
                if (System.Text.RegularExpressions.Regex.IsMatch(name, parsed.GetValue(only) ?? ""))
                {
                    double[][] times = [.. sizes.Select(n => Time(n, onFactor, run, count == 1, ours, theirs))];
                    table.Add($"{name}: GFLOP/s", [.. sizes.Select((n, k) => 1e-9 * flops * n * n * n / times[k][0])]);
                    table.Add($"{name}: time over {backend}", [.. times.Select(pair => pair[0] / pair[1])]);
                }
            }
        });
        return command;
    }

    /// <summary>Each side's seconds, with the copying of the operand.</summary>
    private static double[] Time(int n, bool onFactor, Operation run, bool cpuClock, params DenseKernels[] sides)
    {
        var random = new Random(1);
        double[] matrix = [.. Enumerable.Range(0, n * n).Select(at => at % (n + 1) == 0 ? n : random.NextDouble() - 0.5)];
        double[] factor = [.. matrix];
        sides[0].Cholesky(new MatrixView(factor, n, n));
        var work = new double[n * n];
        return [.. sides.Select(kernels => Table.Fastest(
            () =>
            {
                (onFactor ? factor : matrix).CopyTo(work, 0);
                run(kernels, new MatrixView(factor, n, n), new MatrixView(work, n, n));
            },
            cpuClock))];
    }
}
