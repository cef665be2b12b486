using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>The term xᵀQx of a row, over some of the columns.</summary>
/// <param name="Row">The row.</param>
/// <param name="Columns">The problem's column for each of Q and F.</param>
/// <param name="Q">The matrix, with both triangles.</param>
/// <param name="Factor">F, with FᵀF = Q for an upper limit and -Q for a lower one. With heads, the map into the cone.</param>
/// <param name="Heads">1 for a second-order cone and 2 for a rotated one, as in <see cref="ConeForm"/>.</param>
internal sealed record MpsQuadraticRow(int Row, int[] Columns, SparseMatrix Q, QuadraticFactor Factor, int Heads = 0)
{
    /// <summary>Appends the rows of xᵀQx ≤ side ≤ 0: Fx and √-side, which lie in the cone that is returned.</summary>
    public Cone AppendCone(TripletList a, List<double> b, double side)
    {
        SparseMatrix map = Factor.Matrix;
        for (int j = 0; j < map.Columns; j++)
        {
            for (int p = map.Starts[j]; p < map.Starts[j + 1]; p++)
            {
                a.Add(b.Count + map.Indices[p], Columns[j], -map.Entries[p]);
            }
        }

        b.AddRange(new double[map.Rows]);
        b.AddRange(side < 0 ? [Math.Sqrt(-side)] : []);
        int size = map.Rows + (side < 0 ? 1 : 0);
        return size == Heads ? new NonnegativeCone(size)
            : Heads == 1 ? new SecondOrderCone(size) : new RotatedSecondOrderCone(size);
    }

    /// <summary>
    /// The λ of the row, where the cone starts at <paramref name="first"/>: on the heads, z = 2λs. At the apex there is no λ,
    /// and a certificate has no s, so those get the heads' own z.
    /// </summary>
    public double ConeMultiplier(Point point, int first)
    {
        double z = TensorPrimitives.Sum<double>(point.Z.AsSpan(first, Heads));
        double s = TensorPrimitives.Sum<double>(point.S.AsSpan(first, Heads));
        return s > 0 ? z / (2 * s) : z;
    }
}
