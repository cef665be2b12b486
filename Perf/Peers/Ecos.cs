using System.Runtime.InteropServices;
using Dikin.Cones;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Perf.Peers;

/// <summary>
/// ECOS 2.0.7, loaded at run time from the R package that exports its C interface, solving one problem afresh or re-solving
/// a list with one pattern through ECOS_updateData. It has no quadratic cost, so a QP is given to it in conic form.
/// </summary>
internal sealed unsafe class Ecos : IEntrant
{
    private const string DebianPath = "/usr/lib/R/site-library/ECOSolveR/libs/ECOSolveR.so";

    // Positions, in 8-byte words, within that build's workspace, settings and statistics.
    private const int XWord = 4, YWord = 5, ZWord = 6, SWord = 7, StatisticsWord = 57, SettingsWord = 58;
    private const int FirstToleranceWord = 3, MostIterationsWord = 10, VerboseWord = 11, IterationsWord = 15;

    private readonly nint library;
    private readonly delegate* unmanaged<void*, double*, double*, double*, double*, double*, void> update;
    private readonly delegate* unmanaged<void*, long> solve;
    private readonly Problem[] conic;
    private readonly int equalities, exponentialAt;

    /// <summary>For each problem, the values of G and A, then c, b and h.</summary>
    private readonly double[][] numbers;

    /// <summary>ECOS scales its data in place, and unscales the old data during an update, so two buffers take turns.</summary>
    private readonly double[][] buffers;

    private readonly long[][] indices;
    private readonly int aAt, cAt, bAt, hAt;
    private readonly double tolerance;
    private void** workspace;
    private int turn;

    /// <param name="problems">With cones that <see cref="Takes"/> accepts; P must be diagonal.</param>
    /// <param name="tolerance">For feasibility and both gaps.</param>
    public Ecos(IEnumerable<Problem> problems, double tolerance)
    {
        (library, this.tolerance) = (Load(), tolerance);
        conic = [.. problems.Select(ConicForm).Select(InOrder)];
        Problem first = conic[0];
        equalities = first.Cones.OfType<ZeroCone>().Sum(cone => cone.Dimension);
        exponentialAt = first.Rows - (3 * first.Cones.OfType<ExponentialCone>().Count());
        numbers = Array.ConvertAll(conic, problem => (double[])
            [.. Entries(problem.A, false).Select(e => e.Value), .. Entries(problem.A, true).Select(e => e.Value), .. problem.Q,
                .. Swapped(problem.RightSide)]);
        (aAt, cAt) = (Entries(first.A, false).Count(), first.A.Values.Length);
        (bAt, hAt) = (cAt + first.Variables, cAt + first.Variables + equalities);
        buffers = [Pinned(numbers[0]), Pinned(numbers[0])];
        long[] sizes = [.. first.Cones.OfType<SecondOrderCone>().Select(cone => (long)cone.Dimension)];
        indices = [Pinned(sizes), .. Pattern(first.A, false), .. Pattern(first.A, true)];
        update = (delegate* unmanaged<void*, double*, double*, double*, double*, double*, void>)NativeLibrary.GetExport(
            library, "ECOS_updateData");
        solve = (delegate* unmanaged<void*, long>)NativeLibrary.GetExport(library, "ECOS_solve");
    }

    public int Iterations => (int)((long*)workspace[StatisticsWord])[IterationsWord];

    public static bool Takes(Cone cone) =>
        cone is ZeroCone or NonnegativeCone or SecondOrderCone or RotatedSecondOrderCone
            or ExponentialCone or DualExponentialCone;

    public Outcome Run(Meter meter)
    {
        Dispose();
        numbers[0].CopyTo(buffers[turn], 0);
        long code = meter.Measure(() =>
        {
            SetUp();
            return solve(workspace);
        });
        return meter.Stamp(code switch
        {
            1 or 11 => new Outcome(Status.PrimalInfeasible, double.NaN, Iterations),
            2 or 12 => new Outcome(Status.DualInfeasible, double.NaN, Iterations),
            _ => Outcome.Of(code is 0 or 10 ? Status.Optimal : Status.NumericalTrouble, Verify(0), Iterations),
        });
    }

    /// <summary>Updates to one of the problems and solves it. Returns ECOS's exit code: 0 if optimal, 10 if nearly so.</summary>
    public long Solve(int problem)
    {
        if (workspace is null)
        {
            SetUp();
        }

        turn = 1 - turn;
        numbers[problem].CopyTo(buffers[turn], 0);
        double* data = Address(buffers[turn]);
        update(workspace, data, data + aAt, data + cAt, data + hAt, data + bAt);
        return solve(workspace);
    }

    /// <summary>Checks the last answer against the conic form of the problem.</summary>
    public Verification Verify(int problem)
    {
        (int n, int coneRows) = (conic[problem].Variables, conic[problem].Rows - equalities);
        double[] s = [.. new double[equalities], .. Result(SWord, coneRows)];
        double[] z = [.. Result(YWord, equalities), .. Result(ZWord, coneRows)];
        return new Verifier(conic[problem]).CheckOptimum(Result(XWord, n), Swapped(s), Swapped(z));
    }

    public void Dispose()
    {
        if (workspace is not null)
        {
            ((delegate* unmanaged<void*, long, void>)NativeLibrary.GetExport(library, "ECOS_cleanup"))(workspace, 0);
            workspace = null;
        }
    }

    private static nint Load()
    {
        string path = Environment.GetEnvironmentVariable("DIKIN_ECOS") ?? DebianPath;
        if (!NativeLibrary.TryLoad(path, out nint handle))
        {
            throw new DllNotFoundException(
                $"ECOS could not be loaded from {path}. Run 'apt install r-cran-ecosolver', or set DIKIN_ECOS to its path.");
        }

        string? version = Marshal.PtrToStringAnsi(((delegate* unmanaged<nint>)NativeLibrary.GetExport(handle, "ECOS_ver"))());
        return version == "2.0.7"
            ? handle
            : throw new NotSupportedException($"{path} is ECOS {version}; only the layout of 2.0.7 is known.");
    }

    /// <summary>Minimizes qᵀx + t with 2t ≥ xᵀPx, which is the second-order cone ((t + 1)/√2, (t - 1)/√2, √P x).</summary>
    private static Problem ConicForm(Problem problem)
    {
        (int Row, int Column, double Value)[] squares = [.. Entries(problem.P)];
        if (squares.Length == 0)
        {
            return problem;
        }

        if (squares.Any(entry => entry.Row != entry.Column))
        {
            throw new NotSupportedException("The conic form is written only for a diagonal P.");
        }

        (int n, int m, double half) = (problem.Variables, problem.Rows, Math.Sqrt(0.5));
        var a = SparseMatrix.FromTriplets(m + 2 + squares.Length, n + 1, [
            .. Entries(problem.A), (m, n, -half), (m + 1, n, -half),
            .. squares.Select((entry, k) => (m + 2 + k, entry.Column, -Math.Sqrt(entry.Value)))]);
        return new Problem(
            [.. problem.Q, 1], a, [.. problem.B, half, -half, .. new double[squares.Length]],
            [.. problem.Cones, new SecondOrderCone(2 + squares.Length)]);
    }

    /// <summary>ECOS takes equalities, inequalities, second-order cones and exponential cones, in that order.</summary>
    private static Problem InOrder(Problem problem)
    {
        problem = Lowering.TryCreate(problem)?.Reduced ?? problem;
        static int Rank(Cone cone) => cone switch { ZeroCone => 0, NonnegativeCone => 1, SecondOrderCone => 2, _ => 3 };
        int[] order = [.. problem.Cones.SelectMany(cone => Enumerable.Repeat(Rank(cone), cone.Dimension)).Index()
            .OrderBy(row => row.Item).Select(row => row.Index)];
        int[] place = EliminationTree.Invert(order);
        var a = SparseMatrix.FromTriplets(
            problem.Rows, problem.Variables, Entries(problem.A).Select(entry => entry with { Row = place[entry.Row] }));
        return new Problem(
            problem.Q, a, [.. order.Select(i => problem.B[i])], problem.Cones.OrderBy(Rank), null, problem.Constant);
    }

    private static IEnumerable<(int Row, int Column, double Value)> Entries(SparseMatrix a) =>
        from j in Enumerable.Range(0, a.Columns)
        from at in Enumerable.Range(a.Starts[j], a.Starts[j + 1] - a.Starts[j])
        select (a.Indices[at], j, a.Entries[at]);

    private static T[] Pinned<T>(T[] values)
    {
        T[] pinned = GC.AllocateArray<T>(values.Length + 1, pinned: true);
        values.CopyTo(pinned, 0);
        return pinned;
    }

    private static T* Address<T>(T[] pinned)
        where T : unmanaged => (T*)Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);

    private void SetUp()
    {
        var setup = (delegate* unmanaged<long, long, long, long, long, long*, long, double*, long*, long*, double*, long*, long*,
            double*, double*, double*, void**>)NativeLibrary.GetExport(library, "ECOS_setup");
        double* data = Address(buffers[turn]);
        long coneRows = conic[0].Rows - equalities;
        workspace = setup(
            conic[0].Variables, coneRows, equalities, exponentialAt - equalities - indices[0].Sum(), indices[0].Length - 1,
            Address(indices[0]), (conic[0].Rows - exponentialAt) / 3, data, Address(indices[1]), Address(indices[2]), data + aAt,
            Address(indices[3]), Address(indices[4]), data + cAt, data + hAt, data + bAt);
        if (workspace is null)
        {
            throw new InvalidOperationException("ECOS could not set the problem up.");
        }

        ((long*)workspace[SettingsWord])[VerboseWord] = 0;
        ((long*)workspace[SettingsWord])[MostIterationsWord] = new Settings().MaxIterations;
        new Span<double>((double*)workspace[SettingsWord] + FirstToleranceWord, 3).Fill(tolerance);
    }

    /// <summary>The exponential cone of ECOS has its last two rows the other way round.</summary>
    private int Swapped(int row) =>
        row < exponentialAt ? row : row + ((row - exponentialAt) % 3) switch { 0 => 0, 1 => 1, _ => -1 };

    private double[] Swapped(double[] rows) => [.. rows.Select((_, i) => rows[Swapped(i)])];

    private IEnumerable<(int Row, int Column, double Value)> Entries(SparseMatrix a, bool ofEqualities) =>
        Entries(a).Where(entry => entry.Row < equalities == ofEqualities).Select(entry => entry with { Row = Swapped(entry.Row) })
            .OrderBy(entry => (entry.Column, entry.Row));

    /// <summary>The column starts and row indices of the equalities, or of the other rows.</summary>
    private long[][] Pattern(SparseMatrix a, bool ofEqualities)
    {
        (int Row, int Column, double Value)[] entries = [.. Entries(a, ofEqualities)];
        var starts = new long[a.Columns + 1];
        for (int j = 0, at = 0; j < a.Columns; starts[++j] = at)
        {
            while (at < entries.Length && entries[at].Column == j)
            {
                at++;
            }
        }

        return
        [
            Pinned(starts),
            Pinned([.. entries.Select(entry => (long)entry.Row - (ofEqualities ? 0 : equalities))]),
        ];
    }

    private ReadOnlySpan<double> Result(int word, int length) => new(workspace[word], length);
}
