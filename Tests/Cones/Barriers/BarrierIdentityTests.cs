using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cones;

/// <summary>
/// The identities of a logarithmically homogeneous barrier, on the blocks that the solver runs. The rotated, dual and
/// many-weight cones are lowered to these. A sampled cone keeps one sample, which makes its estimate a barrier
/// to check like the others.
/// </summary>
[TestFixtureSource(nameof(Names))]
public class BarrierIdentityTests(string name)
{
    private const double Difference = 1e-5;

    private static readonly Dictionary<string, Cone> Cones = new()
    {
        ["orthant"] = new NonnegativeCone(7),
        ["small second-order"] = new SecondOrderCone(4),
        ["large second-order"] = new SecondOrderCone(23),
        ["semidefinite"] = new SemidefiniteCone(4),
        ["large semidefinite"] = new SemidefiniteCone(27),
        ["exponential"] = new ExponentialCone(),
        ["power"] = new PowerCone([0.3, 0.7]),
        ["lopsided power"] = new PowerCone([0.97, 0.03]),
        ["sampled second-order"] = new SecondOrderCone(4),
        ["sampled semidefinite"] = new SemidefiniteCone(3),
    };

    private readonly Cone cone = Cones[name];
    private Random random = null!;
    private ConeBlock block = null!;
    private double[] s = [], z = [];

    private static IEnumerable<string> Names => Cones.Keys;

    /// <summary>A Schur block's barrier is in s, and its scaling is H⁻¹: for it the two sides trade places.</summary>
    private bool Mirrored => block is SchurBlock;

    [SetUp]
    public void Draw()
    {
        random = new Random(11);
        (s, z) = ConePoints.Interior(cone, random);
        Cone solved = name.StartsWith("sampled", StringComparison.Ordinal) ? SampledCones.ByMembership(cone) : cone;
        block = solved.CreateBlock(new ConeContext(DenseKernels.Create()));
        (block as SampledBlock)?.FreezeAt(s, z);
        (block as SchurBlock)?.Bind(SparseMatrix.Zero(cone.Dimension, 0), s);
    }

    [Test]
    public void TheCentreIsOnTheCentralPath()
    {
        block.Centre(s, z);

        AssertClose(Conjugate(z), s, 1e-12);
    }

    [Test]
    public void TheGradientIsHomogeneous()
    {
        Assert.That(Conjugate(z).Dot(z), Is.EqualTo(block.Degree).Within(1e-10));
        AssertClose(Conjugate(z.Times(3)).Times(3), Conjugate(z), 1e-11);
    }

    [Test]
    public void TheGradientMatchesDifferencesOfTheBarrier()
    {
        double[] d = Direction(z);

        double slope = (Barrier(z.Plus(Difference, d)) - Barrier(z.Plus(-Difference, d))) / (2 * Difference);

        Assert.That(-Conjugate(z).Dot(d), Is.EqualTo(slope).Within(1e-6));
    }

    [Test]
    public void OnTheCentralPathTheScalingIsTheHessian()
    {
        double[] d = Direction(z);
        double[] change = Conjugate(z.Plus(-Difference, d)).Plus(-1, Conjugate(z.Plus(Difference, d))).Times(0.5 / Difference);

        double[] central = Conjugate(z);
        Update(central, z);

        AssertScales(d, change, 1e-6);
        AssertScales(z, central, 1e-9);
    }

    [Test]
    public void OffTheCentralPathTheScalingMapsOneSideToTheOther()
    {
        Update(s, z);

        AssertScales(z, block.HasPrimalDualScaling ? s : Conjugate(z), 1e-10);
    }

    [Test]
    public void TheCorrectionIsTheThirdDerivative()
    {
        const double Step = 1e-3;
        double[] d = Direction(z), middle = Conjugate(z), ahead = Conjugate(z.Plus(Step, d));
        double[] behind = Conjugate(z.Plus(-Step, d));
        double[] hessianTimesD = behind.Plus(-1, ahead).Times(0.5 / Step), term = new double[cone.Dimension];

        Update(middle, z);
        block.AddCorrection(
            Mirrored ? z : middle, Mirrored ? middle : z, Mirrored ? d : hessianTimesD, Mirrored ? hessianTimesD : d, 1, term);

        // A sampled block offers no correction.
        AssertClose(term, ahead.Plus(1, behind).Plus(-2, middle).Times(block is SampledBlock ? 0 : 0.5 / (Step * Step)), 1e-3);
    }

    [Test]
    public void TheLongestStepEndsAtTheBoundary()
    {
        for (int round = 0; round < 20; round++)
        {
            double[] ds = Direction(s).Plus(-1, s), dz = Direction(z).Plus(-1, z);
            Assert.That(block.Update(s, z, 1));

            double step = block.MaxStep(s, z, ds, dz, 2);

            // A sampled block cannot see z's boundary, and stops short of it at an estimate of the Dikin ellipsoid.
            Assert.That(Violation(0.999 * step), Is.Zero);
            Assert.That(block is SampledBlock ? step : Violation(1.02 * step), Is.Positive);

            double Violation(double length) => cone.Violation(s.Plus(length, ds)) + cone.DualViolation(z.Plus(length, dz));
        }
    }

    [Test]
    public void APointOutsideIsRefused() =>
        Assert.That(block.Update(s.Times(-1), z, 1) || block.Update(s, z.Times(-1), 1), Is.False);

    private static void AssertClose(double[] actual, double[] expected, double tolerance) =>
        Assert.That(actual, Is.EqualTo(expected).Within(tolerance * expected.Max(Math.Abs)));

    private double[] Direction(double[] at) => random.Normals(cone.Dimension).Times(0.3 * Math.Sqrt(at.Dot(at)) / cone.Dimension);

    private void Update(double[] other, double[] own) =>
        Assert.That(Mirrored ? block.Update(own, other, 1) : block.Update(other, own, 1));

    /// <summary>-F'(point), as the difference between two targets.</summary>
    private double[] Conjugate(double[] point)
    {
        var r = new double[cone.Dimension];
        Update(s, point);
        block.Target(Mirrored ? point : s, Mirrored ? s : point, 1, r);
        return s.Plus(-1, r);
    }

    /// <summary>Asserts that the block's scaling takes one vector to the other.</summary>
    private void AssertScales(double[] from, double[] to, double tolerance)
    {
        double[] result = [.. to];
        if (block is WhitenedBlock whitened)
        {
            whitened.Whiten(result);
            whitened.WhitenTransposed(result);
            to = from;
        }

        (block as DiagonalBlock)?.SlackStep(new double[cone.Dimension], from.Times(-1), result);
        if (block is SchurBlock schur)
        {
            Array.Clear(result);
            schur.AddInverse(1, from, result, patternOnly: false);
        }

        AssertClose(result, to, tolerance);
    }

    private double Barrier(double[] v) => cone switch
    {
        _ when block is SampledBlock sampled => sampled.EstimatedBarrier(v),
        NonnegativeCone => -v.Sum(Math.Log),
        SecondOrderCone => -Math.Log((2 * v[0] * v[0]) - v.Dot(v)) / 2,
        ExponentialCone => -Math.Log((v[1] - v[0] + (v[0] * Math.Log(-v[0] / v[2]))) * -v[0] * v[2]),
        PowerCone { Weights: [double a, double b] } =>
            -Math.Log((Math.Pow(v[0] / a, 2 * a) * Math.Pow(v[1] / b, 2 * b)) - (v[2] * v[2]))
                - (b * Math.Log(v[0])) - (a * Math.Log(v[1])),
        _ => -LogDeterminant((SemidefiniteCone)cone, v),
    };

    private static double LogDeterminant(SemidefiniteCone matrices, double[] packed)
    {
        double[][] rows =
            [.. Enumerable.Range(0, matrices.Order).Select(i =>
                Enumerable.Range(0, matrices.Order)
                    .Select(j => packed[matrices.IndexOf(i, j)] / (i == j ? 1 : Math.Sqrt(2))).ToArray())];
        for (int k = 0; k < rows.Length; k++)
        {
            for (int i = k + 1; i < rows.Length; i++)
            {
                rows[i] = rows[i].Plus(-rows[i][k] / rows[k][k], rows[k]);
            }
        }

        return rows.Select((row, k) => Math.Log(row[k])).Sum();
    }
}
