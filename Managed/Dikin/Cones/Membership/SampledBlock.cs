using System.Numerics.Tensors;
using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>A membership cone at work: H = μF''(z) = WWᵀ with W = √μ B, from a cloud that follows z.</summary>
internal sealed class SampledBlock : WhitenedBlock, ISampled
{
    private const int StepBisections = 10;

    /// <summary>A step short enough that reweighting alone estimates the Hessian at its end.</summary>
    private const double ProbeLength = 0.2;

    private const double ShareToBoundary = 0.5;

    private readonly MembershipCone cone;
    private readonly ConeContext context;
    private readonly Oracle oracle;
    private readonly double[] followed, gradient, work;
    private double[]? restartWhitening;
    private double mu = 1;
    private bool settled;

    public SampledBlock(MembershipCone cone, ConeContext context)
        : base(cone.Dimension, degree: cone.Dimension)
    {
        (this.cone, this.context) = (cone, context);
        oracle = new Oracle(cone.Test, Dimension, context.Calls);
        Cloud = new Cloud(oracle, context.ShouldStop) { Threads = context.Threads };
        Control = new ErrorControl(Cloud, Dimension);
        (followed, gradient, work) = (new double[Dimension], new double[Dimension], new double[Dimension]);
    }

    public Cloud Cloud { get; }

    public ErrorControl Control { get; }

    public long MembershipCalls => oracle.Calls;

    /// <summary>Whether the cloud has no estimates at the latest z.</summary>
    public bool IsLost => !settled;

    /// <summary>
    /// Whether the stepper asks <see cref="Accepts"/> before every step, which lets z leave its Dikin ellipsoid.
    /// </summary>
    public bool MayStride { get; set; }

    public override bool HasPrimalDualScaling => false;

    /// <summary>F'(z), at the iterate of the last <see cref="Update"/>.</summary>
    public ReadOnlySpan<double> Gradient => gradient;

    private double Stride => MayStride ? Cloud.Effort.Stride : 0;

    public override void Centre(Span<double> s, Span<double> z)
    {
        // The scale at which s = n·u/(z·u), with u the interior point, would be as long as z.
        double product = TensorPrimitives.Dot(cone.Interior, cone.DualInterior);
        double lengths = TensorPrimitives.Norm(cone.Interior) / TensorPrimitives.Norm(cone.DualInterior);
        TensorPrimitives.Multiply(cone.DualInterior, Math.Sqrt(Dimension * lengths / product), z);

        (oracle.Calls, restartWhitening) = (0, null);
        Cloud.Reset(new RandomStream((ulong)context.Seed).Fork(Offset), cone.Effort);
        if (Adopt(Cloud.Start(z, cone.Interior), z))
        {
            TensorPrimitives.Negate(gradient, s);
        }
        else if (Cloud.Stopped)
        {
            cone.Interior.CopyTo(s);
        }
        else
        {
            throw new ArgumentException(
                $"A membership cone of dimension {Dimension} has no bounded slice at its dual interior point: that point is not "
                + "strictly inside the dual cone, or the cone holds a line, is not convex, or is too thin for double precision.");
        }
    }

    public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
    {
        this.mu = mu;
        if (!oracle.Contains(s))
        {
            return false;
        }

        if (restartWhitening is { } whitening)
        {
            restartWhitening = null;
            return Adopt(Cloud.Start(z, s, whitening), z);
        }

        return settled && (z.SequenceEqual(followed) || Adopt(Cloud.Follow(z), z));
    }

    /// <summary>Makes the next <see cref="Update"/> grow a new cloud from s, given the B of that earlier iterate.</summary>
    public void Restart(double[] whitening) => restartWhitening = whitening;

    /// <summary>
    /// Checks by an independent, longer walk that the z of the last <see cref="Update"/> is inside the dual cone. After a
    /// refusal, every update fails until a <see cref="Restart"/>.
    /// </summary>
    public bool Confirm() => settled && Adopt(Cloud.Confirm(followed), followed);

    public DerivativeErrors EstimateErrors() => settled ? Control.Estimate(followed) : DerivativeErrors.Unbounded;

    public override void ScaledDual(ReadOnlySpan<double> s, Span<double> result) =>
        TensorPrimitives.Multiply(gradient, -mu, result);

    public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) =>
        TensorPrimitives.MultiplyAdd(gradient, target, s, r);

    /// <summary>Nothing tests z, so it is held to its Dikin ellipsoid, or else left to <see cref="Accepts"/>.</summary>
    public override double MaxStep(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit)
    {
        double inside = 0, outside = Math.Min(limit, Math.Max(1, Stride / Cloud.Effort.Radius) / LocalNorm(dz));
        if (Reaches(s, ds, outside))
        {
            return outside;
        }

        for (int round = 0; round < StepBisections; round++)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = Reaches(s, ds, middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }

    /// <summary>The cloud can follow z only so far in one step.</summary>
    public override bool Accepts(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
    {
        TensorPrimitives.Subtract(z, followed, work);
        double length = LocalNorm(work);
        if (length <= Cloud.Effort.Radius || !(length <= Stride))
        {
            return length <= Cloud.Effort.Radius;
        }

        // A step that goes the share δ of the way to the boundary multiplies the Hessian by 1/(1 - δ)² in some direction.
        TensorPrimitives.MultiplyAdd(work, ProbeLength / length, followed, work);
        double share = (1 - (1 / Math.Sqrt(Cloud.GrowthAt(work)))) * length / ProbeLength;
        return share <= ShareToBoundary;
    }

    public override void Whiten(Span<double> vectors)
    {
        context.Kernels.SolveLeft(Cloud.Whitening, Op.None, new MatrixView(vectors, Dimension, vectors.Length / Dimension));
        TensorPrimitives.Multiply(vectors, 1 / Math.Sqrt(mu), vectors);
    }

    public override void WhitenTransposed(Span<double> vector)
    {
        MatrixVector.Solve(Cloud.Whitening, Op.Transpose, vector);
        TensorPrimitives.Multiply(vector, 1 / Math.Sqrt(mu), vector);
    }

    /// <summary>‖Bᵀdz‖.</summary>
    private double LocalNorm(ReadOnlySpan<double> dz)
    {
        double sum = 0;
        for (int j = 0; j < Dimension; j++)
        {
            double entry = TensorPrimitives.Dot(Cloud.Whitening.Column(j), dz);
            sum += entry * entry;
        }

        return Math.Sqrt(sum);
    }

    private bool Reaches(ReadOnlySpan<double> s, ReadOnlySpan<double> ds, double step)
    {
        TensorPrimitives.MultiplyAdd(ds, step, s, work);
        return oracle.Contains(work);
    }

    /// <summary>Takes over the cloud's estimates at z, if it has any.</summary>
    private bool Adopt(bool estimated, ReadOnlySpan<double> z)
    {
        estimated = estimated && Control.Meet(z);
        if (estimated)
        {
            z.CopyTo(followed);
            gradient.AsSpan().Clear();
            MatrixVector.MultiplyAdd(1, Cloud.Whitening, Op.None, Cloud.WhitenedGradient, gradient);
        }

        return settled = estimated;
    }
}
