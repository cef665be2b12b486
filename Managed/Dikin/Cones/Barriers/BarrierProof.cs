using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// Bounds a vector's distance from a barrier's cone K, or from K*, which has no test. For any x inside K, the vectors
/// -F'(x) + F''(x)d with ‖d‖ₓ &lt; 1 are inside K*, so an x for which a multiple of v has this form is a witness for v.
/// </summary>
internal sealed class BarrierProof
{
    /// <summary>The bound on ‖d‖ₓ, a little under 1 for the sake of rounding.</summary>
    private const double Radius = 0.99;

    private const double Negligible = 1e-13, FirstShrink = 0.1, LastShrink = 0.9;
    private const int MostRounds = 60, MostNewtonSteps = 25, LineBisections = 8;

    private readonly ConeBarrier barrier;
    private readonly bool isForDual;
    private readonly BarrierPoint at;

    /// <summary>A point inside K, and -F' there, which is inside K*.</summary>
    private readonly double[] inside, dualInside;

    private readonly double[] shifted, witness, direction, trial, work;

    public BarrierProof(ConeBarrier barrier, bool isForDual)
    {
        this.barrier = barrier;
        this.isForDual = isForDual;
        at = new BarrierPoint(barrier, DenseKernels.Create());
        (inside, dualInside, shifted, witness, direction, trial, work) = (New(), New(), New(), New(), New(), New(), New());
        barrier.InteriorPoint(inside);
        at.GradientAt(inside, dualInside);
        Vectors.Scale(-1, dualInside, dualInside);

        double[] New() => new double[barrier.Dimension];
    }

    /// <summary>An upper bound on the distance to the cone, in the largest entry.</summary>
    /// <param name="v">A slack, or a multiplier.</param>
    /// <param name="partner">The other of the two, which is the likeliest witness; empty if there is none.</param>
    /// <param name="dual">Whether v is the multiplier.</param>
    public double Violation(ReadOnlySpan<double> v, ReadOnlySpan<double> partner, bool dual)
    {
        double size = Vectors.MaxAbs(v);
        if (size == 0 || !double.IsFinite(size))
        {
            return size == 0 ? 0 : double.PositiveInfinity;
        }

        if (dual == isForDual)
        {
            return Tested(v, size);
        }

        if (partner.IsEmpty || !at.Evaluate(partner) || Witnessed(v) is not (< double.PositiveInfinity and double bound))
        {
            return Search(v, size);
        }

        return bound > 0 && at.Evaluate(partner, fromBelow: true) ? Math.Min(bound, Witnessed(v)) : bound;
    }

    /// <summary>The distance along the interior point, to within a factor of two.</summary>
    private double Tested(ReadOnlySpan<double> v, double size)
    {
        for (double distance = 0; distance < size; distance = Math.Max(2 * distance, Math.Max(1e-16 * size, double.Epsilon)))
        {
            Vectors.AddScaled(distance / Vectors.MaxAbs(inside), inside, v, trial);
            if (BarrierPoint.IsInterior(barrier, trial))
            {
                return distance;
            }
        }

        return size;
    }

    /// <summary>What the last evaluation proves about v's distance from K*; infinity if nothing.</summary>
    private double Witnessed(ReadOnlySpan<double> v)
    {
        at.Whiten(v, work);
        double mu = -Vectors.Dot(work, work) / Vectors.Dot(work, at.WhitenedGradient);
        if (!(mu > 0 && at.Proximity(v, mu) < Radius))
        {
            return double.PositiveInfinity;
        }

        if (at.Ridge <= 0)
        {
            return 0;
        }

        // v/μ = -F' + (F'' + E)d, where 0 ⪯ E ⪯ 2·ridge·diag(F''). Only μEd is not known to lead into K*.
        Vectors.AddScaled(1 / mu, work, at.WhitenedGradient, work);
        MatrixView root = at.Root;
        MatrixVector.Solve(root, Op.Transpose, work);
        double largest = 0, squares = 0;
        for (int i = 0; i < work.Length; i++)
        {
            double diagonal = 0;
            for (int j = 0; j <= i; j++)
            {
                diagonal += root[i, j] * root[i, j];
            }

            (largest, squares) = (Math.Max(largest, diagonal), squares + (diagonal * work[i] * work[i]));
        }

        return 2 * mu * at.Ridge * Math.Sqrt(largest * squares);
    }

    /// <summary>Finds witnesses for v + δe, with e inside K*, for ever smaller δ.</summary>
    private double Search(ReadOnlySpan<double> v, double size)
    {
        if (!at.Evaluate(inside))
        {
            return size;
        }

        double unit = Vectors.MaxAbs(dualInside), shift = 4 * at.DualNorm(v), shrink = FirstShrink, best = size;
        Vectors.Scale(1 / shift, inside, witness);
        for (int round = 0; round < MostRounds && shrink < LastShrink && best > Negligible * size; round++)
        {
            Vectors.AddScaled(shrink * shift, dualInside, v, shifted);
            if (Minimize())
            {
                shift *= shrink;
                at.X.CopyTo(witness, 0);
                best = Math.Min(best, Math.Min(Witnessed(v), (shift * unit) + Witnessed(shifted)));
                best = best < size && at.Ridge > 0 && at.Evaluate(witness, fromBelow: true) ? Math.Min(best, Witnessed(v)) : best;
            }
            else
            {
                shrink = Math.Sqrt(shrink);
            }
        }

        return best;
    }

    /// <summary>
    /// Newton's method on shifted·x + F(x), from the last witness, until x is a witness for the shifted vector.
    /// </summary>
    private bool Minimize()
    {
        witness.CopyTo(trial, 0);
        for (int step = 0; step < MostNewtonSteps && at.Evaluate(trial); step++)
        {
            if (at.Proximity(shifted, 1) < 0.7)
            {
                return true;
            }

            Vectors.AddScaled(1, shifted, at.Gradient, direction);
            at.Whiten(direction, direction);
            double low = 1 / (1 + Vectors.Norm(direction)), high = 2;
            MatrixVector.Solve(at.Root, Op.Transpose, direction);
            for (int round = 0; round < LineBisections; round++)
            {
                double middle = Math.Sqrt(low * high);
                (low, high) = Descends(middle) ? (middle, high) : (low, middle);
            }

            Vectors.AddScaled(-low, direction, at.X, trial);
        }

        return false;
    }

    private bool Descends(double step)
    {
        Vectors.AddScaled(-step, direction, at.X, trial);
        if (!BarrierPoint.IsInterior(barrier, trial))
        {
            return false;
        }

        at.GradientAt(trial, work);
        Vectors.AddScaled(1, shifted, work);
        return Vectors.Dot(work, direction) > 0;
    }
}
