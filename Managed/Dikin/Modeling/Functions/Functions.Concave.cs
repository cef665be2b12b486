using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Dikin.Cones;
using Dikin.Dense;
using static Dikin.Modeling.ScalarExpression;

namespace Dikin.Modeling;

// Each concave function is its formula, and the rows that say t ≤ f(x). None counts as nonnegative, since its t need not be.
public static partial class Functions
{
    /// <summary>The natural logarithm, on x > 0.</summary>
    [OverloadResolutionPriority(1)]
    public static Concave Log(Concave x) => new(OnOrthant(
        "Log", [NodeOf(x)], false, v => Math.Log(v[0]), (rows, t, v) => rows.Add(new ExponentialCone(), [t, 1, v[0]])));

    /// <summary>-x log x, on x ≥ 0.</summary>
    [OverloadResolutionPriority(1)]
    public static Concave Entropy(Affine x) => new(OnOrthant(
        "Entropy",
        [NodeOf(x)],
        false,
        v => v[0] == 0 ? 0 : -v[0] * Math.Log(v[0]),
        (rows, t, v) => rows.Add(new ExponentialCone(), [t, v[0], 1])));

    /// <summary>-Σ xᵢ log xᵢ, on x ≥ 0.</summary>
    [OverloadResolutionPriority(1)]
    public static Concave Entropy(AffineVector x) => Sum(x.Select(entry => Entropy(entry)));

    /// <summary>√x, on x ≥ 0.</summary>
    [OverloadResolutionPriority(1)]
    public static Concave Sqrt(Concave x) => Mean("Sqrt", [NodeOf(x), Constant.One], [1, 1], shown: 1);

    /// <summary>x^(1/degree), on x ≥ 0. The degree need not be whole: x^0.8 is Root(x, 1 / 0.8).</summary>
    /// <exception cref="ArgumentException">The degree is less than 1.</exception>
    [OverloadResolutionPriority(1)]
    public static Concave Root(Concave x, double degree) => degree switch
    {
        1 => Mean("Root", [NodeOf(x)], [1], shown: 1, degree),
        > 1 and < double.PositiveInfinity => Mean("Root", [NodeOf(x), Constant.One], [1, degree - 1], shown: 1, degree),
        _ => throw new ArgumentException(
            $"Root needs a finite degree of at least 1 to be concave, not {degree}.", nameof(degree)),
    };

    /// <summary>∏ xᵢ^αᵢ on x ≥ 0, where α is the weights divided by their sum. By default they are equal.</summary>
    /// <exception cref="ArgumentException">There is no term, or not one positive weight for each.</exception>
    public static Concave GeoMean(IEnumerable<Concave> terms, ReadOnlySpan<double> weights = default) =>
        GeoMean(AtLeastOne(terms, "GeoMean"), weights);

    /// <inheritdoc cref="GeoMean(IEnumerable{Concave}, ReadOnlySpan{double})"/>
    public static Concave GeoMean(IEnumerable<Affine> terms, ReadOnlySpan<double> weights = default) =>
        GeoMean(AtLeastOne(terms, "GeoMean"), weights);

    /// <summary>The least term.</summary>
    [OverloadResolutionPriority(1)]
    public static Concave Min(params IEnumerable<Concave> terms) => Min(AtLeastOne(terms, "Min"));

    /// <summary>The least of a vector's entries, or of any affine terms.</summary>
    [OverloadResolutionPriority(1)]
    public static Concave Min(IEnumerable<Affine> terms) => Min(AtLeastOne(terms, "Min"));

    /// <summary>log det X, on positive definite X.</summary>
    /// <exception cref="ArgumentException">X is not symmetric.</exception>
    [OverloadResolutionPriority(1)]
    public static Concave LogDet(AffineMatrix x)
    {
        int n = Symmetry.Require(AffineMatrix.Given(x), "LogDet").Rows;
        return new(new FormulaAtom("LogDet", x.Nodes, false, v => LogDeterminant(v, n), (rows, t, _) =>
        {
            // With Z lower triangular, [X Z; Zᵀ diag Z] ⪰ 0 gives det X ≥ ∏ Zᵢᵢ, and some Z attains it.
            AffineMatrix z = new(n, n, (i, j) => i >= j ? rows.NewVariable().Node : Constant.Zero);
            rows.RequireSemidefinite(Bordered(x, z, Diag(z.Diagonal)));
            rows.Require(t <= Sum(Log(z.Diagonal)));
        }).Folded());
    }

    private static Concave Min(Node[] x) =>
        new(new FormulaAtom("Min", x, false, v => TensorPrimitives.Min(v), (rows, t, v) => rows.Require(v >= t)).Folded());

    private static Concave GeoMean(Node[] x, ReadOnlySpan<double> weights)
    {
        double[] alpha = weights.IsEmpty ? [.. x.Select(_ => 1.0)] : [.. weights];
        return alpha.Length == x.Length && Array.TrueForAll(alpha, weight => weight is > 0 and < double.PositiveInfinity)
            ? Mean("GeoMean", x, alpha, x.Length)
            : throw new ArgumentException($"GeoMean needs a finite, positive weight for each of its {x.Length} terms.");
    }

    /// <summary>A weighted geometric mean whose first terms are shown as its arguments; the others are 1.</summary>
    private static Concave Mean(string name, Node[] x, double[] weights, int shown, double? setting = null)
    {
        double total = weights.Sum();
        return new(OnOrthant(name, x[..shown], false, Formula, (rows, t, _) =>
        {
            var v = new AffineVector(x);
            (Cone Cone, AffineVector Slacks) bound = weights switch
            {
                [_] => (new SecondOrderCone(2), [.. v, t]),
                [double a, double b] when a == b => (new RotatedSecondOrderCone(3), [.. v, Svec.Root2 * t]),
                _ => (new PowerCone(weights), [.. v, t]),
            };
            rows.Add(bound.Cone, bound.Slacks);
        }, setting));

        double Formula(ReadOnlySpan<double> v) =>
            Math.Exp(v.ToArray().Select((entry, i) => weights[i] / total * Math.Log(entry)).Sum());
    }

    private static Node OnOrthant(
        string name, Node[] x, bool isNonnegative, Func<ReadOnlySpan<double>, double> formula, Epigraph epigraph,
        double? setting = null) =>
        new FormulaAtom(name, x, isNonnegative, formula, epigraph) { IsOnOrthant = true, Setting = setting }.Folded();

    private static double LogDeterminant(ReadOnlySpan<double> entries, int order)
    {
        double[] factor = [.. entries];
        return DenseKernels.Create().Cholesky(new MatrixView(factor, order, order))
            ? 2 * Enumerable.Range(0, order).Sum(i => Math.Log(factor[i * (order + 1)]))
            : double.NegativeInfinity;
    }
}
