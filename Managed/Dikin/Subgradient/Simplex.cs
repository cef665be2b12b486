using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Subgradient;

/// <summary>The points x ≥ 0 with Σ wᵢxᵢ = 1, under the barrier -Σ ln xᵢ. A projection takes a few passes over x.</summary>
public sealed class Simplex : BarrierSet
{
    private readonly double[] weights;

    /// <summary>The standard simplex, whose weights are 1.</summary>
    public Simplex(int dimension)
        : this(Ones(dimension))
    {
    }

    /// <summary>The simplex with these positive weights.</summary>
    public Simplex(ReadOnlySpan<double> weights)
        : base(weights.Length, weights.Length, isConic: true)
    {
        this.weights = weights.ToArray();
        if (weights.IsEmpty || !Array.TrueForAll(this.weights, weight => weight > 0 && double.IsNormal(weight)))
        {
            throw new ArgumentException("A simplex needs at least one weight, and all must be positive and finite.");
        }
    }

    internal override Projector CreateProjector(DenseKernels kernels) => new Projection(weights);

    private static double[] Ones(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        return [.. Enumerable.Repeat(1.0, dimension)];
    }

    private sealed class Projection(double[] weights) : Projector
    {
        private readonly double[] inverses = Array.ConvertAll(weights, weight => 1 / weight);
        private readonly double[] work = new double[weights.Length], shares = new double[weights.Length];
        private double root = 1;

        public override bool Project(ReadOnlySpan<double> s, double beta, Span<double> x)
        {
            TensorPrimitives.Subtract(Support(s), work, work);
            Vectors.Scale(1 / beta, work, work);
            bool found = SimplexRoot.Solve(work, ref root, shares);
            Vectors.Multiply(shares, inverses, x);
            return found;
        }

        public override double LocalNorm(Span<double> x, Span<double> g)
        {
            // In the barrier's metric g is x ∘ g, and the normal of the equation is x ∘ w, the shares.
            Vectors.Multiply(x, g, work);
            Vectors.AddScaled(-Vectors.Dot(work, shares) / Vectors.Dot(shares, shares), shares, work);
            return Vectors.Norm(work);
        }

        public override double Support(ReadOnlySpan<double> s)
        {
            Vectors.Multiply(s, inverses, work);
            return TensorPrimitives.Max<double>(work);
        }
    }
}
