using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Subgradient;

/// <summary>
/// The points with Ex = b in a set that has a barrier. A projection takes a few Newton steps, each a dense factorization.
/// </summary>
public sealed class BoundedSet : BarrierSet
{
    private readonly ISetBarrier barrier;
    private readonly SparseMatrix equations;
    private readonly double[] rightSide;

    /// <summary>A bounded set with a barrier.</summary>
    /// <exception cref="ArgumentException">The barrier's dimension, degree or inner point is wrong.</exception>
    public BoundedSet(ISetBarrier barrier)
        : this(barrier ?? throw new ArgumentNullException(nameof(barrier)), null, [], isConic: false)
    {
    }

    /// <summary>A set with a barrier, cut by independent equations. The result must be bounded and meet the interior.</summary>
    /// <exception cref="ArgumentException">Sizes disagree, or the barrier's degree or inner point is wrong.</exception>
    public BoundedSet(ISetBarrier barrier, SparseMatrix equations, ReadOnlySpan<double> rightSide)
        : this(barrier ?? throw new ArgumentNullException(nameof(barrier)), equations, rightSide, isConic: false)
    {
    }

    /// <summary>
    /// A bounded slice of a cone, through its interior, by independent equations. The derivatives must be exact.
    /// </summary>
    /// <exception cref="ArgumentException">Sizes disagree, or the barrier is inexact or its inner point is wrong.</exception>
    public BoundedSet(ConeBarrier barrier, SparseMatrix equations, ReadOnlySpan<double> rightSide)
        : this(new OfCone(barrier ?? throw new ArgumentNullException(nameof(barrier))), equations, rightSide, isConic: true)
    {
        if (barrier.GradientError > 0 || barrier.HessianError > 0)
        {
            throw new ArgumentException("The bounds of the subgradient method need a barrier with exact derivatives.");
        }
    }

    private BoundedSet(ISetBarrier barrier, SparseMatrix? equations, ReadOnlySpan<double> rightSide, bool isConic)
        : base(barrier.Dimension, barrier.Degree, isConic)
    {
        const int LargestSquareInAnArray = 46340;
        if (Dimension is < 1 or > LargestSquareInAnArray || Degree is not (>= 1 and < double.PositiveInfinity))
        {
            throw new ArgumentException(
                $"A barrier needs a dimension from 1 to {LargestSquareInAnArray} and a degree of at least 1, "
                + $"not {Dimension} and {Degree}.");
        }

        this.barrier = barrier;
        this.equations = equations ?? SparseMatrix.Zero(0, Dimension);
        this.rightSide = rightSide.ToArray();
        if (this.equations.Columns != Dimension || this.equations.Rows != rightSide.Length)
        {
            throw new ArgumentException(
                $"The equations are {this.equations.Rows} × {this.equations.Columns}, "
                + $"but must be {rightSide.Length} × {Dimension}.");
        }

        var start = new double[Dimension];
        barrier.InteriorPoint(start);
        if (!barrier.IsInterior(start))
        {
            throw new ArgumentException("The barrier's inner point fails its own test of the interior.");
        }
    }

    internal override Projector CreateProjector(DenseKernels kernels) =>
        new NewtonProjector(barrier, equations, rightSide, kernels);

    private sealed class OfCone(ConeBarrier cone) : ISetBarrier
    {
        public int Dimension => cone.Dimension;

        public double Degree => cone.Degree;

        public void InteriorPoint(Span<double> x) => cone.InteriorPoint(x);

        public bool IsInterior(ReadOnlySpan<double> x) => cone.IsInterior(x);

        public void Gradient(ReadOnlySpan<double> x, Span<double> gradient) => cone.Gradient(x, gradient);

        public void Hessian(ReadOnlySpan<double> x, Span<double> hessian) => cone.Hessian(x, hessian);
    }
}
