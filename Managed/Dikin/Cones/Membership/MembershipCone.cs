using System.Numerics.Tensors;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>
/// A cone K known only by a membership test. K must be convex, have an interior and hold no line. The slack of a solution
/// is checked by the test.
/// </summary>
public sealed class MembershipCone : Cone, ISliced
{
    /// <summary>Here the samples can take gigabytes, and a solve days.</summary>
    internal const int LargestDimension = 300;

    private readonly double[] interior, dualInterior;

    /// <summary>A cone from a lambda.</summary>
    /// <param name="contains">
    /// Whether a point is in K. It must be thread-safe if solves share the cone or use several threads.
    /// </param>
    /// <param name="interior">A point strictly inside K.</param>
    /// <param name="dualInterior">A point strictly inside the dual cone: its product with every u ≠ 0 in K is positive.</param>
    /// <exception cref="ArgumentException">A point is not as described, or the test does not describe a cone.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    public MembershipCone(
        Func<ReadOnlySpan<double>, bool> contains, ReadOnlySpan<double> interior, ReadOnlySpan<double> dualInterior)
        : this(
            new PointwiseTest<DelegateTest>(new(contains ?? throw new ArgumentNullException(nameof(contains)))),
            interior,
            dualInterior)
    {
    }

    /// <summary>A cone from a test of many points at once, which is the fastest form.</summary>
    /// <param name="test">Which points are in K. It must be thread-safe if solves share the cone or use several threads.</param>
    /// <param name="interior">A point strictly inside K.</param>
    /// <param name="dualInterior">A point strictly inside the dual cone: its product with every u ≠ 0 in K is positive.</param>
    /// <exception cref="ArgumentException">A point is not as described, or the test does not describe a cone.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    public MembershipCone(IBatchMembershipTest test, ReadOnlySpan<double> interior, ReadOnlySpan<double> dualInterior)
        : base(interior.Length)
    {
        ArgumentNullException.ThrowIfNull(test);
        Test = test;
        this.interior = interior.ToArray();
        this.dualInterior = dualInterior.ToArray();
        if (FaultInPoints() is { } inPoints)
        {
            throw new ArgumentException(inPoints);
        }

        if (FaultInTest(new Oracle(test, Dimension)) is { } inTest)
        {
            throw new ArgumentException(inTest);
        }
    }

    /// <summary>A cone that is known to be sound, with a point inside both it and its dual.</summary>
    internal MembershipCone(IBatchMembershipTest test, double[] point)
        : base(point.Length)
    {
        Test = test;
        interior = dualInterior = point;
    }

    /// <summary>The given point inside the cone.</summary>
    public ReadOnlySpan<double> Interior => interior;

    /// <summary>The given point inside the dual cone.</summary>
    public ReadOnlySpan<double> DualInterior => dualInterior;

    internal IBatchMembershipTest Test { get; }

    /// <summary>The effort with which a solve sets out.</summary>
    internal SamplingEffort Effort { get; init; } = SamplingEffort.Brisk;

    /// <summary>A cone from a test of single points. If the test is a struct, it is inlined.</summary>
    /// <typeparam name="TTest">The type of the test.</typeparam>
    /// <param name="test">
    /// Whether a point is in K. It must be thread-safe if solves share the cone or use several threads.
    /// </param>
    /// <param name="interior">A point strictly inside K.</param>
    /// <param name="dualInterior">A point strictly inside the dual cone: its product with every u ≠ 0 in K is positive.</param>
    /// <exception cref="ArgumentException">A point is not as described, or the test does not describe a cone.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    public static MembershipCone Create<TTest>(TTest test, ReadOnlySpan<double> interior, ReadOnlySpan<double> dualInterior)
        where TTest : IMembershipTest =>
        new(new PointwiseTest<TTest>(test ?? throw new ArgumentNullException(nameof(test))), interior, dualInterior);

    /// <summary>
    /// A cone from a test that gives a plane with each refusal. It takes the fewest calls, and proves the bound.
    /// </summary>
    /// <param name="separate">Whether a point is in K, and if not, a plane through 0 between the two.</param>
    /// <param name="interior">A point strictly inside K.</param>
    /// <param name="dualInterior">A point strictly inside the dual cone: its product with every u ≠ 0 in K is positive.</param>
    /// <exception cref="ArgumentException">A point is not as described, or the test does not describe a cone.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    public static MembershipCone FromPlanes(
        SeparationTest separate, ReadOnlySpan<double> interior, ReadOnlySpan<double> dualInterior) =>
        new(new PlaneTest(separate ?? throw new ArgumentNullException(nameof(separate))), interior, dualInterior);

    long ISliced.SurveyCalls => 0;

    (Slice, Outline)? ISliced.Survey(Action<int> spend)
    {
        // The slice of a half-line is a point.
        if (Dimension == 1)
        {
            return null;
        }

        var slice = Slice.OfCone(Test, interior, dualInterior, spend);
        Chords chords;
        try
        {
            chords = Chords.Through(slice, slice.WithoutPivot(interior));
        }
        catch (ArgumentException)
        {
            // The sampled barrier names the cause in the cone's own terms.
            return null;
        }

        return Outline.Survey(slice, chords) is { } outline ? (slice, outline) : null;
    }

    double ISliced.MeasureNoise(Action<int> spend)
    {
        var slice = Slice.OfCone(Test, interior, dualInterior, spend);
        return Dimension == 1 ? 0 : Flicker.Of(slice, slice.WithoutPivot(interior));
    }

    /// <summary>25n walkers, each kept at the start, now and after four legs of a walk; and the Hessian's factors.</summary>
    internal override (double Numbers, string Name) Footprint =>
        (((25.0 * 6) + 6) * Dimension * Dimension, $"a sampled cone of dimension {Dimension}");

    internal override MembershipCone Membership => this;

    internal override bool IsSameAs(Cone other) => other == this;

    internal override ConeBlock CreateBlock(ConeContext context) => new SampledBlock(this, context);

    /// <summary>The distance to the cone along the interior point, to within a factor of two.</summary>
    internal override double Violation(ReadOnlySpan<double> s)
    {
        var oracle = new Oracle(Test, Dimension);
        double size = Math.Abs(TensorPrimitives.MaxMagnitude(s)),
            unit = Math.Abs(TensorPrimitives.MaxMagnitude<double>(interior));
        if (size == 0 || oracle.Contains(s))
        {
            return 0;
        }

        double[] trial = new double[Dimension];
        for (double distance = Math.Max(1e-16 * size, double.Epsilon); distance < size; distance *= 2)
        {
            TensorPrimitives.MultiplyAdd(interior, distance / unit, s, trial);
            if (oracle.Contains(trial))
            {
                return distance;
            }
        }

        return size;
    }

    internal override double DualViolation(ReadOnlySpan<double> z) => double.NaN;

    internal static string? NotFinite(double[] point, string name) =>
        Array.FindIndex(point, entry => !double.IsFinite(entry)) is int at and >= 0
            ? $"Entry {at} of the {name} is {point[at]}; it must be finite."
            : null;

    private string? FaultInPoints()
    {
        if (Dimension > LargestDimension)
        {
            return $"A cone of dimension {Dimension} is too large to sample; the most is {LargestDimension}.";
        }

        if (dualInterior.Length != Dimension)
        {
            return $"The interior point has {Dimension} entries but the dual interior point has {dualInterior.Length}.";
        }

        double product = TensorPrimitives.Dot<double>(interior, dualInterior);
        return NotFinite(interior, "interior point") ?? NotFinite(dualInterior, "dual interior point")
            ?? (product > 0 && double.IsFinite(product) ? null
                : $"The product of the interior point and the dual interior point is {product}; it must be positive and finite.");
    }

    private string? FaultInTest(Oracle oracle)
    {
        bool AcceptsMultiple(double factor) => oracle.Contains(Array.ConvertAll(interior, entry => factor * entry));

        if (!AcceptsMultiple(1))
        {
            return "The membership test rejects the interior point.";
        }

        if (AcceptsMultiple(-1))
        {
            return "The membership test accepts the negative of the interior point; the cone must not hold a line.";
        }

        if (!AcceptsMultiple(1024) || !AcceptsMultiple(1.0 / 1024))
        {
            return "The membership test rejects a positive multiple of the interior point, so it does not describe a cone.";
        }

        for (int axis = 0; axis < Dimension; axis++)
        {
            if (oracle.Reach(interior, axis) == 0)
            {
                return $"The membership test rejects the interior point after the least change to entry {axis}: "
                    + "the point is on the boundary, or the cone has no interior.";
            }
        }

        return null;
    }
}
