using System.Numerics;
using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// A random basis of the plane z·u = 0, orthonormal in whitened coordinates. The directions are held in the cone's own
/// coordinates and shared by all walkers, so that a move costs O(n) and not a product with the whitening.
/// </summary>
internal sealed class SliceDirections(int n)
{
    private readonly double[] columns = new double[n * n];
    private readonly double[] reflector = new double[n];
    private readonly double[] image = new double[n];
    private readonly int[] order = new int[n - 1];

    /// <summary>The n - 1 directions, one after another.</summary>
    public ReadOnlySpan<double> All => columns.AsSpan(n);

    /// <summary>Starts from the whitening B and the plane's whitened normal Bᵀz.</summary>
    public void Reset(MatrixView whitening, ReadOnlySpan<double> normal, RandomStream random)
    {
        // The reflection I - 2hhᵀ/hᵀh takes the first axis to the normal, and so the other axes into the plane.
        normal.CopyTo(reflector);
        reflector[0] += Math.CopySign(TensorPrimitives.Norm(normal), normal[0]);
        double scale = -2 / TensorPrimitives.SumOfSquares<double>(reflector);
        image.AsSpan().Clear();
        MatrixVector.MultiplyAdd(scale, whitening, Op.None, reflector, image);
        for (int j = 1; j < n; j++)
        {
            TensorPrimitives.MultiplyAdd(image, reflector[j], whitening.Column(j), columns.AsSpan(j * n, n));
            order[j - 1] = j;
        }

        for (int round = 0; round < BitOperations.Log2((uint)n); round++)
        {
            Turn(random.Fork(round));
        }
    }

    /// <summary>Pairs the directions at random and turns each pair by a random angle.</summary>
    public void Turn(RandomStream random)
    {
        for (int k = order.Length - 1; k > 0; k--)
        {
            int other = random.Next(k + 1);
            (order[k], order[other]) = (order[other], order[k]);
        }

        for (int k = 0; k + 1 < order.Length; k += 2)
        {
            // The half-angle form needs no sine, whose last bit differs between platforms.
            double t = (2 * random.NextDouble()) - 1, cos = (1 - (t * t)) / (1 + (t * t)), sin = 2 * t / (1 + (t * t));
            Span<double> a = columns.AsSpan(order[k] * n, n), b = columns.AsSpan(order[k + 1] * n, n);
            for (int i = 0; i < a.Length; i++)
            {
                (a[i], b[i]) = ((cos * a[i]) + (sin * b[i]), (cos * b[i]) - (sin * a[i]));
            }
        }
    }
}
