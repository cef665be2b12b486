using System.Runtime.InteropServices;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Perf.Peers;

/// <summary>
/// ECOS 2.0.7, loaded at run time from the R package that exports its C interface, re-solving a list of problems with one
/// pattern through ECOS_updateData. It has no quadratic cost, so a QP is given to it in conic form.
/// </summary>
internal sealed unsafe class Ecos : IDisposable
{
    private const string DebianPath = "/usr/lib/R/site-library/ECOSolveR/libs/ECOSolveR.so";

    // Positions, in 8-byte words, within that build's workspace, settings and statistics.
    private const int XWord = 4, YWord = 5, ZWord = 6, SWord = 7, StatisticsWord = 57, SettingsWord = 58;
    private const int FirstToleranceWord = 3, VerboseWord = 11, IterationsWord = 15;

    private readonly nint library;
    private readonly delegate* unmanaged<void*, double*, double*, double*, double*, double*, void> update;
    private readonly delegate* unmanaged<void*, long> solve;
    private readonly void** workspace;
    private readonly Problem[] conic;
    private readonly int equalities;

    /// <summary>For each problem, the values of G and A, then c, b and h.</summary>
    private readonly double[][] numbers;

    /// <summary>ECOS scales its data in place, and unscales the old data during an update, so two buffers take turns.</summary>
    private readonly double[][] buffers;

    private readonly long[][] indices;
    private readonly int aAt, cAt, bAt, hAt;
    private int turn;

    /// <param name="problems">With their equalities first, then their inequalities, then second-order cones; P must be diagonal.</param>
    /// <param name="tolerance">For feasibility and both gaps.</param>
    public Ecos(IEnumerable<Problem> problems, double tolerance)
    {
        library = Load();
        conic = [.. problems.Select(ConicForm)];
        Problem first = conic[0];
        equalities = first.Cones.OfType<ZeroCone>().Sum(cone => cone.Dimension);
        numbers = Array.ConvertAll(conic, problem => (double[])
            [.. Entries(problem.A, false).Select(e => e.Value), .. Entries(problem.A, true).Select(e => e.Value), .. problem.Q,
                .. problem.B]);
        (aAt, cAt) = (Entries(first.A, false).Count(), first.A.Values.Length);
        (bAt, hAt) = (cAt + first.Variables, cAt + first.Variables + equalities);
        buffers = [Pinned(numbers[0]), Pinned(numbers[0])];
        long[] sizes = [.. first.Cones.OfType<SecondOrderCone>().Select(cone => (long)cone.Dimension)];
        indices = [Pinned(sizes), .. Pattern(first.A, false), .. Pattern(first.A, true)];

        var setup = (delegate* unmanaged<long, long, long, long, long, long*, long, double*, long*, long*, double*, long*, long*,
            double*, double*, double*, void**>)NativeLibrary.GetExport(library, "ECOS_setup");
        update = (delegate* unmanaged<void*, double*, double*, double*, double*, double*, void>)NativeLibrary.GetExport(
            library, "ECOS_updateData");
        solve = (delegate* unmanaged<void*, long>)NativeLibrary.GetExport(library, "ECOS_solve");
        double* data = Address(buffers[0]);
        long coneRows = first.Rows - equalities;
        workspace = setup(
            first.Variables, coneRows, equalities, coneRows - sizes.Sum(), sizes.Length, Address(indices[0]), 0,
            data, Address(indices[1]), Address(indices[2]), data + aAt, Address(indices[3]), Address(indices[4]), data + cAt,
            data + hAt, data + bAt);
        if (workspace is null)
        {
            throw new InvalidOperationException("ECOS could not set the problem up.");
        }

        ((long*)workspace[SettingsWord])[VerboseWord] = 0;
        new Span<double>((double*)workspace[SettingsWord] + FirstToleranceWord, 3).Fill(tolerance);
    }

    public int Iterations => (int)((long*)workspace[StatisticsWord])[IterationsWord];

    /// <summary>Updates to one of the problems and solves it. Returns ECOS's exit code: 0 if optimal, 10 if nearly so.</summary>
    public long Solve(int problem)
    {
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
        return new Verifier(conic[problem]).CheckOptimum(
            Result(XWord, n), [.. new double[equalities], .. Result(SWord, coneRows)],
            [.. Result(YWord, equalities), .. Result(ZWord, coneRows)]);
    }

    public void Dispose() => ((delegate* unmanaged<void*, long, void>)NativeLibrary.GetExport(library, "ECOS_cleanup"))(workspace, 0);

    private static nint Load()
    {
        string path = Environment.GetEnvironmentVariable("DIKIN_ECOS") ?? DebianPath;
        if (!NativeLibrary.TryLoad(path, out nint handle))
        {
            throw new DllNotFoundException(
                $"ECOS could not be loaded from {path}. Run 'apt install r-cran-ecosolver', or set DIKIN_ECOS to the path of ECOSolveR.so.");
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

    private IEnumerable<(int Row, int Column, double Value)> Entries(SparseMatrix a, bool ofEqualities) =>
        Entries(a).Where(entry => entry.Row < equalities == ofEqualities);

    /// <summary>The column starts and row indices of the equalities, or of the other rows.</summary>
    private long[][] Pattern(SparseMatrix a, bool ofEqualities)
    {
        (int Row, int Column, double Value)[] entries = [.. Entries(a, ofEqualities)];
        return
        [
            Pinned([.. Enumerable.Range(0, a.Columns + 1).Select(j => entries.LongCount(entry => entry.Column < j))]),
            Pinned([.. entries.Select(entry => (long)entry.Row - (ofEqualities ? 0 : equalities))]),
        ];
    }

    private ReadOnlySpan<double> Result(int word, int length) => new(workspace[word], length);
}
