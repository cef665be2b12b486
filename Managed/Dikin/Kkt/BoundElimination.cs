using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.Kkt;

/// <summary>
/// Keeps the bounds out of the Newton matrix. The row a·u - h·v = g of a bound gives v = (a·u - g)/h, which adds a²/h to its
/// variable's diagonal and a·g/h to its right side.
/// </summary>
internal sealed class BoundElimination
{
    /// <summary>In the order of their variables.</summary>
    private readonly Bound[] bounds;

    private readonly KktLayout layout;

    public BoundElimination(KktLayout layout)
    {
        this.layout = layout;
        bounds = Array.ConvertAll(layout.Bounds, bound => new Bound { Row = bound.Row, Variable = bound.Variable });
    }

    /// <summary>Takes in the entries of A.</summary>
    public void Load()
    {
        for (int k = 0; k < bounds.Length; k++)
        {
            bounds[k].Entry = layout.Problem.A.Entries[layout.Bounds[k].Entry];
        }
    }

    /// <summary>Takes in the diagonal of H, and adds to that of the variables.</summary>
    public void Factor(double[] rowDiagonal, double[] diagonal) =>
        Passes.Run(layout.Problem.Variables, 2L * bounds.Length, new Factoring(this, rowDiagonal, diagonal));

    /// <summary>Writes f, with the bounds' part of g folded in, to the first unknowns.</summary>
    public void Eliminate(Span<double> f, Span<double> g, double[] unknowns) =>
        Passes.Run(f.Length, f.Length + (2L * bounds.Length), new Solving(this, f, g, unknowns, isForward: true));

    /// <summary>From the solved unknowns, overwrites f with u and the bounds' part of g with v.</summary>
    public void Recover(Span<double> f, Span<double> g, double[] unknowns) =>
        Passes.Run(f.Length, f.Length + (2L * bounds.Length), new Solving(this, f, g, unknowns, isForward: false));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Bound> Of(int from, int to) =>
        to - from == layout.Problem.Variables ? bounds : bounds.AsSpan(First(from)..First(to));

    private int First(int variable)
    {
        int low = 0;
        for (int high = bounds.Length; low < high;)
        {
            int middle = (low + high) >>> 1;
            (low, high) = bounds[middle].Variable < variable ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private struct Bound
    {
        public int Row, Variable;

        /// <summary>a and 1/h.</summary>
        public double Entry, Inverse;
    }

    private readonly struct Factoring(BoundElimination owner, double[] rowDiagonal, double[] diagonal) : IPass
    {
        public void Run(int from, int to)
        {
            foreach (ref Bound bound in owner.Of(from, to))
            {
                bound.Inverse = 1 / rowDiagonal[bound.Row];
                diagonal[bound.Variable] += bound.Entry * bound.Entry * bound.Inverse;
            }
        }
    }

    private readonly ref struct Solving(BoundElimination owner, Span<double> f, Span<double> g, double[] unknowns, bool isForward)
        : IPass
    {
        private readonly Span<double> f = f, g = g;

        public void Run(int from, int to)
        {
            Span<double> u = unknowns, v = g;
            if (isForward)
            {
                f[from..to].CopyTo(u[from..]);
                foreach (ref readonly Bound bound in owner.Of(from, to))
                {
                    u[bound.Variable] += bound.Entry * v[bound.Row] * bound.Inverse;
                }

                return;
            }

            u[from..to].CopyTo(f[from..]);
            foreach (ref readonly Bound bound in owner.Of(from, to))
            {
                v[bound.Row] = ((bound.Entry * u[bound.Variable]) - v[bound.Row]) * bound.Inverse;
            }
        }
    }
}
