using Dikin.Dense;
using Dikin.Native;
using Dikin.Tests.Native;

namespace Dikin.Tests.Dense;

/// <summary>
/// Every operation against naive products: at each SIMD width, on each library, and on one with its optional routines hidden.
/// </summary>
[TestFixture(Backend.Managed, false, 128)]
[TestFixture(Backend.Managed, false, 256)]
[TestFixture(Backend.Managed, false, 512)]
[TestFixture(Backend.Mkl, false, 0)]
[TestFixture(Backend.OpenBlas, false, 0)]
[TestFixture(Backend.OpenBlas, true, 0)]
public class KernelTests(Backend backend, bool hideOptional, int bits)
{
    private static readonly int[] Orders = [0, 1, 2, 7, 24, 33, 130];
    private static readonly Op[] Ops = [Op.None, Op.Transpose];
    private Random random = null!;
    private DenseKernels kernels = null!;

    private Backend RunsLapack => hideOptional ? Backend.Managed : backend;

    [SetUp]
    public void CreateKernels()
    {
        random = new Random(5);
        kernels = bits switch
        {
            128 => new ManagedKernels<Simd128>(1),
            256 => new ManagedKernels<Simd256>(1),
            512 => new ManagedKernels<Simd512>(1),
            _ => Libraries.Kernels(backend),
        };
        if (hideOptional)
        {
            SearchResult bound = BlasLibrary.Bind(
                Vendor.OpenBlas,
                symbol => symbol is "dsyrk_" or "dpotrf_" or "dpotri_" or "dsyevd_" ? 0 : Libraries.Export(backend, symbol),
                "partial");
            kernels = new NativeKernels(backend, bound.Library!, 1, DenseKernels.Create());
        }
    }

    [Test]
    public void ProductsMatchNaiveOnes([ValueSource(nameof(Orders))] int n, [Values(0, -0.5)] double beta)
    {
        foreach ((Op opA, Op opB, int k, int m) in from a in Ops
                                                   from b in Ops
                                                   from k in new[] { 0, 1, 19 }
                                                   from extra in new[] { 0, 5 }
                                                   select (a, b, k, n + extra))
        {
            Sheet a = Sheet.Random(random, m, k), b = Sheet.Random(random, k, n), c = Sheet.Random(random, m, n);
            Sheet expected = a.Times(b).Map((i, j, value) => (2 * value) + (beta * c[i, j]));
            Sheet full = c.Map((_, _, value) => beta == 0 ? double.NaN : value), lower = full.Map((i, j, v) => i < j ? 7 : v);
            kernels.Gemm(2, a.With(opA).View, opA, b.With(opB).View, opB, beta, full.View);
            kernels.GemmLower(2, a.With(opA).View, opA, b.With(opB).View, opB, beta, lower.View);
            full.ShouldBe(expected);
            lower.ShouldBe(expected.Map((i, j, value) => i < j ? 7 : value));
        }

        Assert.That(kernels.Used, Is.EqualTo(backend));
    }

    [TestCase(530, 21, 290)]
    [TestCase(55, 1030, 14)]
    public void ProductsBeyondOneCacheBlockMatchNaiveOnes(int m, int n, int k)
    {
        Sheet a = Sheet.Random(random, m, k), b = Sheet.Random(random, k, n), c = Sheet.Random(random, m, n);
        Sheet expected = a.Times(b);
        foreach (Op op in Ops)
        {
            kernels.Gemm(1, a.With(op).View, op, b.With(op).View, op, 0, c.View);
            c.ShouldBe(expected);
        }
    }

    [Test]
    public void SyrkMatchesTheNaiveProduct([ValueSource(nameof(Orders))] int n)
    {
        foreach ((Op op, int k) in from op in Ops from k in new[] { 0, 1, 19 } select (op, k))
        {
            Sheet a = Sheet.Random(random, n, k), c = Sheet.Random(random, n, n), result = c.Lower();
            kernels.Syrk(-1, a.With(op).View, op, 3, result.View);
            result.ShouldBe(a.Times(a.With(Op.Transpose)).Map((i, j, value) => (3 * c[i, j]) - value).Lower());
        }

        bool fellBack = n > 0 && bits == 0 && (hideOptional || Libraries.Export(backend, "dsyrk_") == 0);
        Assert.That(kernels.Used, Is.EqualTo(fellBack ? Backend.Managed : backend));
    }

    [Test]
    public void TriangularSolvesRecoverAPlantedAnswer([ValueSource(nameof(Orders))] int n, [Values(0, 1, 11)] int count)
    {
        foreach (Op op in Ops)
        {
            Sheet l = Sheet.Factor(random, n, n), x = Sheet.Random(random, n, count), y = Sheet.Random(random, count, n);
            Sheet left = l.With(op).Times(x), right = y.Times(l.With(op));
            kernels.SolveLeft(l.Lower().View, op, left.View);
            kernels.SolveRight(l.Lower().View, op, right.View);
            left.ShouldBe(x);
            right.ShouldBe(y);
        }
    }

    [Test]
    public void CholeskyRecoversAPlantedFactorAndItsInverse([ValueSource(nameof(Orders))] int n)
    {
        Sheet l = Sheet.Factor(random, n, n), a = l.Times(l.With(Op.Transpose)), result = a.Lower();
        Assert.That(kernels.Cholesky(result.View));
        result.ShouldBe(l.Lower());
        kernels.InvertFromCholesky(result.View);
        result.ShouldBe(result.Lower());
        result.Map((i, j, value) => i < j ? result[j, i] : value).Times(a).ShouldBe(new Sheet(n, n, (i, j) => i == j ? 1 : 0));
        Assert.That(kernels.Used, Is.EqualTo(n == 0 ? backend : RunsLapack));
    }

    [TestCase(40, 40, -1.0)]
    [TestCase(69, 69, double.NaN)]
    [TestCase(50, 3, double.NaN)]
    [TestCase(50, 3, double.NegativeInfinity)]
    [TestCase(0, 0, double.PositiveInfinity)]
    public void BadMatricesAreReported(int row, int column, double value)
    {
        var a = new Sheet(70, 70, (i, j) => (i, j) == (row, column) ? value : i == j ? 1 : 0);
        Assert.That(kernels.Cholesky(a.Lower().View), Is.False);
        Assert.That(kernels.SymmetricEigen(a.Lower().View, new double[70], true), Is.EqualTo(double.IsFinite(value)));
        if (double.IsNaN(value))
        {
            double[] ones = [.. Enumerable.Repeat(1.0, 70)];
            Assert.That(kernels.SignedCholesky(a.Lower().View, ones, new double[70], ones), Is.EqualTo(-1));
        }
    }

    [Test]
    public void SignedCholeskyRecoversAPlantedFactor([Values(1, 9, 210)] int n, [Values(1, 5, 150, 1000)] int runLength)
    {
        double[] signs = [.. Enumerable.Range(0, n).Select(j => j / runLength % 2 == 0 ? -1.0 : 1.0)];
        foreach (int rows in new[] { n, n + 17 })
        {
            Sheet l = Sheet.Factor(random, rows, n), panel = l.SignedSquare(signs).Lower();
            Assert.That(kernels.SignedCholesky(panel.View, signs, new double[n], new double[n]), Is.Zero);
            panel.ShouldBe(l.Lower());
        }

        Assert.That(kernels.Used, Is.EqualTo(RunsLapack));
    }

    // A pivot of the wrong sign stops dpotrf; one that is only small does not.
    [TestCase(-0.005)]
    [TestCase(0.01)]
    public void SignedCholeskyReplacesPivotsUnderTheirFloors(double pivot)
    {
        const int N = 210;
        int[] spoiled = [0, 100, 101, 209];
        double[] signs = [.. Enumerable.Range(0, N).Select(j => j < 130 ? 1.0 : -1.0)];
        Sheet l = Sheet.Factor(random, N + 4, N), panel = l.SignedSquare(signs).Lower();
        double[] floors = [.. Enumerable.Repeat(0.1, N)], replacements = new double[N];
        foreach (int j in spoiled)
        {
            replacements[j] = l[j, j] * l[j, j];
            panel[j, j] += signs[j] * (pivot - replacements[j]);
        }

        Assert.That(kernels.SignedCholesky(panel.View, signs, floors, replacements), Is.EqualTo(spoiled.Length));
        panel.ShouldBe(l.Lower());
    }

    [Test]
    public void EigenpairsRebuildTheMatrix([ValueSource(nameof(Orders))] int n)
    {
        Sheet half = Sheet.Random(random, n, n);
        AssertEigenpairs(half.Map((i, j, value) => value + half[j, i]));
    }

    [Test]
    public void PlantedSpectraAreFound(
        [Values(5, 41, 173)] int n, [Values("repeated", "graded", "paired", "clustered", "diagonal")] string kind)
    {
        double[] planted = [.. Enumerable.Range(0, n).Select(k => kind switch
        {
            "repeated" => k % 3,
            "graded" => Math.Pow(1e-9, k),
            "clustered" => (k % 2) + Math.Pow(0.8, k),
            _ => ((k / 2) + 1) * (k % 2 == 0 ? 1.0 : -1),
        })];
        double[] v = [.. planted.Select(_ => kind == "diagonal" ? 0 : random.NextDouble())];
        double scale = 2 / Math.Max(1e-30, v.Sum(entry => entry * entry));
        Sheet a = new Sheet(n, n, (i, j) => (i == j ? 1 : 0) - (scale * v[i] * v[j])).SignedSquare(planted);
        foreach (bool wantVectors in new[] { false, true })
        {
            var values = new double[n];
            Assert.That(kernels.SymmetricEigen(a.Lower().View, values, wantVectors));
            Assert.That(values, Is.EqualTo(planted.Order()).Within(1e-12));
        }

        AssertEigenpairs(a);
    }

    /// <summary>Wilkinson's matrices, joined end to end, have eigenvalues that agree in many digits.</summary>
    [Test]
    public void NearlyEqualEigenvaluesGetOrthogonalVectors([Values(1, 1e-7, 1e-14, 0)] double glue) => AssertEigenpairs(
        new Sheet(147, 147, (i, j) => i == j ? Math.Abs((i % 21) - 10) : Math.Abs(i - j) > 1 ? 0 : i / 21 == j / 21 ? -1 : glue));

    [Test]
    public void ShapesThatDisagreeAreRefused()
    {
        Sheet a = Sheet.Random(random, 3, 4), c = Sheet.Random(random, 3, 3);
        Assert.That(() => kernels.Gemm(1, a.View, Op.None, a.View, Op.None, 0, c.View), Throws.ArgumentException);
        Assert.That(() => kernels.SolveRight(c.View, Op.None, a.View), Throws.ArgumentException);
    }

    [Test]
    public void RepeatedCallsDoNotAllocate()
    {
        const int N = 100;
        double[] signs = [.. Enumerable.Range(0, N).Select(j => j % 3 == 0 ? -1.0 : 1.0)], zeros = new double[N];
        Sheet a = Sheet.Factor(random, N, N).SignedSquare(signs);
        long Allocated()
        {
            Sheet first = a.Lower(), second = a.Lower();
            double[] values = new double[N];
            long before = GC.GetAllocatedBytesForCurrentThread();
            kernels.SignedCholesky(first.View, signs, zeros, zeros);
            kernels.SymmetricEigen(second.View, values, wantVectors: true);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.That(Allocated(), Is.Zero);
    }

    private void AssertEigenpairs(Sheet a)
    {
        int n = a.View.Rows;
        Sheet vectors = a.Lower();
        double[] values = new double[n], valuesAlone = new double[n];
        Assert.That(kernels.SymmetricEigen(vectors.View, values, wantVectors: true));
        Assert.That(kernels.SymmetricEigen(a.Lower().View, valuesAlone, wantVectors: false));
        vectors.SignedSquare(values).ShouldBe(a);
        vectors.With(Op.Transpose).Times(vectors).ShouldBe(new Sheet(n, n, (i, j) => i == j ? 1 : 0));
        Assert.That(values, Is.Ordered);
        Assert.That(valuesAlone, Is.EqualTo(values).Within(1e-11));
    }
}
