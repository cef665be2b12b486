using System.Numerics.Tensors;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>
/// The cone {(t, tx) : t ≥ 0, x ∈ C} of a bounded convex set C that is known only by a membership test, so that the rows
/// (1, x) say x ∈ C. The set may lie anywhere and have any units: the constructor surveys it.
/// </summary>
public sealed class ConvexSetCone : Cone, ISliced
{
    private readonly IBatchMembershipTest test;
    private readonly double[] centre, radii;
    private readonly Outline? outline;

    /// <summary>The cone of the set once it is centred and scaled.</summary>
    private readonly MembershipCone fitted;

    /// <summary>A set from a lambda.</summary>
    /// <param name="contains">
    /// Whether a point is in C. It must be thread-safe if solves share the cone or use several threads.
    /// </param>
    /// <param name="interior">A point strictly inside C.</param>
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    public ConvexSetCone(Func<ReadOnlySpan<double>, bool> contains, ReadOnlySpan<double> interior)
        : this(contains, interior, CancellationToken.None)
    {
    }

    /// <summary>A set from a lambda, with a survey that can be cancelled.</summary>
    /// <param name="contains">Whether a point is in C.</param>
    /// <param name="interior">A point strictly inside C.</param>
    /// <param name="cancellation">Stops the survey.</param>
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    /// <exception cref="OperationCanceledException">The survey was cancelled.</exception>
    public ConvexSetCone(Func<ReadOnlySpan<double>, bool> contains, ReadOnlySpan<double> interior, CancellationToken cancellation)
        : this(
            new PointwiseTest<DelegateTest>(new(contains ?? throw new ArgumentNullException(nameof(contains)))),
            interior,
            cancellation)
    {
    }

    /// <summary>A set from a test of many points at once, which is the fastest form.</summary>
    /// <param name="test">Which points are in C. It must be thread-safe if solves share the cone or use several threads.</param>
    /// <param name="interior">A point strictly inside C.</param>
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    public ConvexSetCone(IBatchMembershipTest test, ReadOnlySpan<double> interior)
        : this(test, interior, CancellationToken.None)
    {
    }

    /// <summary>A set from a test of many points at once, with a survey that can be cancelled.</summary>
    /// <param name="test">Which points are in C.</param>
    /// <param name="interior">A point strictly inside C.</param>
    /// <param name="cancellation">Stops the survey.</param>
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    /// <exception cref="OperationCanceledException">The survey was cancelled.</exception>
    public ConvexSetCone(IBatchMembershipTest test, ReadOnlySpan<double> interior, CancellationToken cancellation)
        : base(interior.Length + 1)
    {
        ArgumentNullException.ThrowIfNull(test);
        string? fault = Dimension is < 2 or > MembershipCone.LargestDimension
            ? $"The interior point has {interior.Length} entries; a set takes 1 to {MembershipCone.LargestDimension - 1}."
            : MembershipCone.NotFinite(interior.ToArray(), "interior point");
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }

        this.test = test;
        (centre, radii, outline, SurveyCalls) = SetSurvey.Of(test, interior, cancellation);
        fitted = new MembershipCone(new FittedTest(test, centre, radii), SampledCones.Ones(1, Dimension));
    }

    /// <summary>The tests that the constructor made. Each solve counts them too.</summary>
    public long SurveyCalls { get; }

    /// <summary>
    /// A set from a test that gives a plane with each refusal. It takes the fewest calls, and proves the bound.
    /// </summary>
    /// <param name="separate">Whether a point is in C, and if not, a plane between the two.</param>
    /// <param name="interior">A point strictly inside C.</param>
    /// <param name="cancellation">Stops the survey.</param>
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    /// <exception cref="OperationCanceledException">The survey was cancelled.</exception>
    public static ConvexSetCone FromPlanes(
        SeparationTest separate, ReadOnlySpan<double> interior, CancellationToken cancellation = default) =>
        new(new PlaneTest(separate ?? throw new ArgumentNullException(nameof(separate))), interior, cancellation);

    /// <summary>The set g(x) ≤ 0. The values of g lead to the boundary in fewer calls than a test's yes or no.</summary>
    /// <param name="g">A continuous function. It need not be convex, but the set must be. NaN counts as outside.</param>
    /// <param name="interior">A point strictly inside C.</param>
    /// <param name="cancellation">Stops the survey.</param>
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    /// <exception cref="OperationCanceledException">The survey was cancelled.</exception>
    public static ConvexSetCone FromFunction(
        Func<ReadOnlySpan<double>, double> g, ReadOnlySpan<double> interior, CancellationToken cancellation = default) =>
        new(new FunctionTest(g ?? throw new ArgumentNullException(nameof(g))), interior, cancellation);

    /// <summary>The set where a gauge, such as a norm, is at most 1.</summary>
    /// <param name="gauge">The least factor by which C must grow, about some point inside it, to hold the given point.</param>
    /// <param name="interior">A point strictly inside C.</param>
    /// <param name="cancellation">Stops the survey.</param>
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    /// <exception cref="OperationCanceledException">The survey was cancelled.</exception>
    public static ConvexSetCone FromGauge(
        Func<ReadOnlySpan<double>, double> gauge, ReadOnlySpan<double> interior, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(gauge);
        return FromFunction(x => gauge(x) - 1, interior, cancellation);
    }

    /// <summary>A set from a test of single points. If the test is a struct, it is inlined.</summary>
    /// <typeparam name="TTest">The type of the test.</typeparam>
    /// <param name="test">
    /// Whether a point is in C. It must be thread-safe if solves share the cone or use several threads.
    /// </param>
    /// <param name="interior">A point strictly inside C.</param>
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    /// <exception cref="MembershipTestException">The test threw.</exception>
    public static ConvexSetCone Create<TTest>(TTest test, ReadOnlySpan<double> interior)
        where TTest : IMembershipTest =>
        new(new PointwiseTest<TTest>(test ?? throw new ArgumentNullException(nameof(test))), interior);

    (Slice, Outline)? ISliced.Survey(Action<int> spend) =>
        outline is null ? null : (Slice.OfSet(test, centre.Length, spend), outline);

    double ISliced.MeasureNoise(Action<int> spend) => Flicker.Of(Slice.OfSet(test, centre.Length, spend), centre);

    internal override (double Numbers, string Name) Footprint => fitted.Footprint;

    internal override bool IsSameAs(Cone other) => other == this;

    internal override bool Lower(ConeLowering lowering)
    {
        lowering.AddRow((0, 1));
        for (int i = 0; i < centre.Length; i++)
        {
            lowering.AddRow((0, -centre[i] / radii[i]), (i + 1, 1 / radii[i]));
        }

        lowering.AddCone(fitted);
        return true;
    }

    /// <summary>The distance along (1, centre), or to the apex if that is less.</summary>
    internal override double Violation(ReadOnlySpan<double> s)
    {
        double[] v = s.ToArray();
        for (int i = 0; i < centre.Length; i++)
        {
            v[i + 1] = (s[i + 1] - (s[0] * centre[i])) / radii[i];
        }

        double length = Math.Max(1, Math.Abs(TensorPrimitives.MaxMagnitude<double>(centre)));
        return Math.Min(length * fitted.Violation(v), Math.Abs(TensorPrimitives.MaxMagnitude(s)));
    }

    internal override double DualViolation(ReadOnlySpan<double> z) => double.NaN;
}
