using System.Runtime.InteropServices;
using Dikin.Sparse;

namespace Dikin.Perf.Peers;

/// <summary>CHOLMOD 3, from SuiteSparse 5, holding the analysis of one positive definite matrix.</summary>
internal sealed unsafe class Cholmod : IDisposable
{
    // Byte positions within that version's cholmod_common and cholmod_factor.
    private const int CommonSize = 2664, SupernodalAt = 48, MethodsAt = 168, OrderingAt = 316, PostorderAt = 1864, StatusAt =
        1972;
    private const int PermutationAt = 16;

    private readonly PeerLibrary library = new("libcholmod.so.3", "apt install libcholmod3");
    private readonly byte* common = (byte*)NativeMemory.AllocZeroed(CommonSize);
    private readonly delegate* unmanaged<Sparse*, byte*, byte*, int> factorize;
    private readonly delegate* unmanaged<int, byte*, Dense*, void*, Dense**, void*, Dense**, Dense**, byte*, int> solve;
    private readonly SparseMatrix triangle;
    private readonly bool supernodal;
    private readonly byte* factor;
    private Dense* x, y, e;

    /// <summary>Each method gets the triangle that it factors without making a copy.</summary>
    public Cholmod(SparseMatrix lower, bool supernodal, Ordering ordering = Ordering.Natural)
    {
        (triangle, this.supernodal) = (supernodal ? lower : lower.Transpose(), supernodal);
        ((delegate* unmanaged<byte*, int>)library["cholmod_start"])(common);
        (*(int*)(common + SupernodalAt), *(int*)(common + MethodsAt)) = (supernodal ? 2 : 0, 1);
        (*(int*)(common + OrderingAt), *(int*)(common + PostorderAt)) = ((int)ordering, 0);
        factorize = (delegate* unmanaged<Sparse*, byte*, byte*, int>)library["cholmod_factorize"];
        solve = (delegate* unmanaged<int, byte*, Dense*, void*, Dense**, void*, Dense**, Dense**, byte*,
            int>)library["cholmod_solve2"];
        fixed (int* starts = triangle.Starts, indices = triangle.Indices)
        fixed (double* entries = triangle.Entries)
        {
            Sparse matrix = Describe(starts, indices, entries);
            factor = ((delegate* unmanaged<Sparse*, byte*, byte*>)library["cholmod_analyze"])(&matrix, common);
        }

        RequireSuccess();
    }

    public enum Ordering
    {
        Natural = 0,
        Amd = 2,
        Metis = 3,
    }

    public int[] Order => [.. new ReadOnlySpan<int>(*(int**)(factor + PermutationAt), triangle.Rows)];

    public void Factor()
    {
        fixed (int* starts = triangle.Starts, indices = triangle.Indices)
        fixed (double* entries = triangle.Entries)
        {
            Sparse matrix = Describe(starts, indices, entries);
            factorize(&matrix, factor, common);
        }

        RequireSuccess();
    }

    /// <summary>The result lasts until the next solve.</summary>
    public ReadOnlySpan<double> Solve(double[] right)
    {
        fixed (double* values = right)
        fixed (Dense** result = &x, first = &y, second = &e)
        {
            var b = new Dense(right.Length, 1, right.Length, right.Length, (nint)values, 0, 1, 0);
            solve(0, factor, &b, null, result, null, first, second, common);
        }

        RequireSuccess();
        return new((double*)x->Values, right.Length);
    }

    public void Dispose()
    {
        foreach (nint dense in (ReadOnlySpan<nint>)[(nint)x, (nint)y, (nint)e])
        {
            nint freed = dense;
            ((delegate* unmanaged<nint*, byte*, int>)library["cholmod_free_dense"])(&freed, common);
        }

        byte* own = factor;
        ((delegate* unmanaged<byte**, byte*, int>)library["cholmod_free_factor"])(&own, common);
        ((delegate* unmanaged<byte*, int>)library["cholmod_finish"])(common);
        NativeMemory.Free(common);
    }

    private Sparse Describe(int* starts, int* indices, double* entries) => new(
        triangle.Rows, triangle.Rows, triangle.Entries.Length, (nint)starts, (nint)indices, 0, (nint)entries, 0,
        Triangle: supernodal ? -1 : 1, IndexType: 0, ValueType: 1, Precision: 0, IsSorted: 1, IsPacked: 1);

    private void RequireSuccess()
    {
        if (*(int*)(common + StatusAt) is not 0 and int status)
        {
            throw new InvalidOperationException($"CHOLMOD ended with status {status}.");
        }
    }

    private readonly record struct Sparse(
        nint Rows, nint Columns, nint Capacity, nint Starts, nint Indices, nint Counts, nint Values, nint Imaginary,
        int Triangle, int IndexType, int ValueType, int Precision, int IsSorted, int IsPacked);

    private readonly record struct Dense(
        nint Rows, nint Columns, nint Capacity, nint Stride, nint Values, nint Imaginary, int ValueType, int Precision);
}
