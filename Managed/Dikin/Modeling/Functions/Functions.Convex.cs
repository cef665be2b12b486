using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sparse;
using static Dikin.Modeling.ScalarExpression;

namespace Dikin.Modeling;

// Each convex function is its formula, and the rows that say t ≥ f(x).
public static partial class Functions
{
    /// <summary>|x|.</summary>
    [OverloadResolutionPriority(1)]
    public static Convex Abs(Affine x) => Largest("Abs", [NodeOf(x)]);

    /// <summary>(Σ |xᵢ|ᵖ)^(1/p): by default the Euclidean norm, and the largest |xᵢ| if p is +∞.</summary>
    /// <exception cref="ArgumentException">p is less than 1.</exception>
    [OverloadResolutionPriority(1)]
    public static Convex Norm(AffineVector x, double p = 2) => p switch
    {
        not >= 1 => throw new ArgumentException($"Norm with p = {p} is not convex; p must be at least 1.", nameof(p)),
        _ when AffineVector.NodesOf(x).Length == 0 => 0,
        1 => Sum(Abs(x)),
        2 => Nonnegative(
            "Norm", x.Nodes, v => PNorm(v, 2), (rows, t, v) => rows.Add(new SecondOrderCone(v.Count + 1), [t, .. v])),
        double.PositiveInfinity => Largest("Norm", x.Nodes, p),
        _ => Nonnegative("Norm", x.Nodes, v => PNorm(v, p), (rows, t, v) =>
        {
            // |xᵢ|ᵖ ≤ rᵢtᵖ⁻¹, with Σ rᵢ ≤ t.
            AffineVector r = rows.NewVector(v.Count);
            PowerCone cone = new([1, p - 1]);
            rows.Require(Sum(r) <= t);
            for (int i = 0; i < v.Count; i++)
            {
                rows.Add(cone, [r[i], t, v[i]]);
            }
        }, p),
    };

    /// <summary>x², for an x that is affine, or convex and plainly nonnegative, such as a norm or Max(y, 0).</summary>
    /// <exception cref="ArgumentException">x is neither.</exception>
    [OverloadResolutionPriority(1)]
    public static Convex Square(Convex x) => new(new Quadratic("Square", [Unsigned(x, "Square")]).Folded());

    /// <summary>Σ xᵢ².</summary>
    [OverloadResolutionPriority(1)]
    public static Convex SumSquares(AffineVector x) => new(new Quadratic("SumSquares", AffineVector.NodesOf(x)).Folded());

    /// <summary>xᵀQx, with no factor ½.</summary>
    /// <exception cref="ArgumentException">Q is not symmetric positive semidefinite, with both triangles.</exception>
    public static Convex QuadForm(AffineVector x, SparseMatrix q) =>
        new(Quadratic.Form(AffineVector.NodesOf(x), q ?? throw new ArgumentNullException(nameof(q))).Folded());

    /// <inheritdoc cref="QuadForm(AffineVector, SparseMatrix)"/>
    public static Convex QuadForm(AffineVector x, double[,] q) => QuadForm(x, SparseMatrix.FromDense(q));

    /// <summary>xᵀQx for a Q of parameters, such as a covariance that changes. Each solve checks Q.</summary>
    /// <exception cref="ArgumentException">Q has variables, or its size is not that of x.</exception>
    public static Convex QuadForm(AffineVector x, AffineMatrix q) => AffineMatrix.Given(q).Nodes.All(entry => entry is Constant)
        ? QuadForm(x, q.Value)
        : new(VaryingQuadratic.Form(AffineVector.NodesOf(x), q));

    /// <summary>|x|ᵖ with p ≥ 1, for an x that is affine, or convex and plainly nonnegative.</summary>
    /// <exception cref="ArgumentException">x is neither, or p is less than 1.</exception>
    [OverloadResolutionPriority(1)]
    public static Convex Power(Convex x, double p) => p switch
    {
        not (>= 1 and < double.PositiveInfinity) => throw new ArgumentException(
            $"Power needs a finite p ≥ 1, not {p}. Use Root for 0 < p < 1, and InversePower for p < 0.", nameof(p)),
        1 => Largest("Power", [Unsigned(x, "Power")], p),
        2 => Square(x),
        _ => Nonnegative(
            "Power",
            [Unsigned(x, "Power")],
            v => Math.Pow(Math.Abs(v[0]), p),
            (rows, t, v) => rows.Add(new PowerCone([1, p - 1]), [t, 1, v[0]]),
            p),
    };

    /// <summary>1/xᵖ with p > 0, on x > 0.</summary>
    /// <exception cref="ArgumentException">p is not positive.</exception>
    [OverloadResolutionPriority(1)]
    public static Convex InversePower(Concave x, double p = 1) => p is > 0 and < double.PositiveInfinity
        ? new(OnOrthant("InversePower", [NodeOf(x)], true, v => v[0] < 0 ? double.NaN : Math.Pow(v[0], -p), (rows, t, v) =>
            rows.Add(p == 1 ? new RotatedSecondOrderCone(3) : new PowerCone([1, p]), [t, v[0], p == 1 ? Svec.Root2 : 1]), p))
        : throw new ArgumentException($"InversePower needs a finite p > 0, not {p}.", nameof(p));

    /// <summary>eˣ.</summary>
    [OverloadResolutionPriority(1)]
    public static Convex Exp(Convex x) =>
        Nonnegative("Exp", [NodeOf(x)], v => Math.Exp(v[0]), (rows, t, v) => rows.Add(new ExponentialCone(), [v[0], 1, t]));

    /// <summary>log Σ exp xᵢ.</summary>
    public static Convex LogSumExp(params IEnumerable<Convex> terms) => LogSumExp(AtLeastOne(terms, "LogSumExp"));

    /// <summary>log Σ exp xᵢ, of a vector's entries or any affine terms.</summary>
    public static Convex LogSumExp(IEnumerable<Affine> terms) => LogSumExp(AtLeastOne(terms, "LogSumExp"));

    /// <summary>The largest term. Max(x, 0) is the positive part.</summary>
    [OverloadResolutionPriority(1)]
    public static Convex Max(params IEnumerable<Convex> terms) => Max(AtLeastOne(terms, "Max"));

    /// <summary>The largest of a vector's entries, or of any affine terms.</summary>
    [OverloadResolutionPriority(1)]
    public static Convex Max(IEnumerable<Affine> terms) => Max(AtLeastOne(terms, "Max"));

    /// <summary>x log(x/y), on x ≥ 0 and y ≥ 0.</summary>
    [OverloadResolutionPriority(1)]
    public static Convex RelativeEntropy(Affine x, Concave y) => new(OnOrthant(
        "RelativeEntropy",
        [NodeOf(x), NodeOf(y)],
        false,
        v => v[0] == 0 && v[1] >= 0 ? 0 : v[0] * (Math.Log(v[0]) - Math.Log(v[1])),
        (rows, t, v) => rows.Add(new ExponentialCone(), [-t, v[0], v[1]])));

    private static Convex Max(Node[] x) =>
        new(Rising("Max", x, v => TensorPrimitives.Max(v), (rows, t, v) => rows.Require(v <= t)));

    private static Convex LogSumExp(Node[] x) => new(Rising("LogSumExp", x, LogOfSum, BoundLogSumExp));

    private static void BoundLogSumExp(Assembler rows, Affine t, AffineVector x)
    {
        // exp(xᵢ - t) ≤ uᵢ, with Σ uᵢ ≤ 1.
        AffineVector u = rows.NewVector(x.Count);
        rows.Require(Sum(u) <= 1);
        for (int i = 0; i < x.Count; i++)
        {
            rows.Add(new ExponentialCone(), [x[i] - t, 1, u[i]]);
        }
    }

    private static Convex Largest(string name, Node[] x, double? setting = null) => Nonnegative(
        name, x, v => Vectors.MaxAbs(v), (rows, t, v) => rows.Require(AffineVector.Create([.. v, .. -v]) <= t), setting);

    private static Convex Nonnegative(
        string name, Node[] x, Func<ReadOnlySpan<double>, double> formula, Epigraph epigraph, double? setting = null) =>
        new(new FormulaAtom(name, x, isNonnegative: true, formula, epigraph) { Setting = setting }.Folded());

    /// <summary>A function that is at least as large as each argument.</summary>
    private static Node Rising(string name, Node[] x, Func<ReadOnlySpan<double>, double> formula, Epigraph epigraph) =>
        new FormulaAtom(name, x, Array.Exists(x, term => term.IsNonnegative), formula, epigraph).Folded();

    /// <summary>An even function of a convex argument is convex only where it rises.</summary>
    private static Node Unsigned(Convex x, string function) => NodeOf(x) is { IsCurved: false } or { IsNonnegative: true }
        ? x.Node
        : throw new ArgumentException($"{function}({x}) need not be convex, since its argument is curved and may be negative.");

    private static double PNorm(ReadOnlySpan<double> v, double p)
    {
        double largest = Vectors.MaxAbs(v), sum = 0;
        foreach (double entry in v)
        {
            sum += Math.Pow(Math.Abs(entry) / largest, p);
        }

        return largest is 0 or double.PositiveInfinity ? largest : largest * Math.Pow(sum, 1 / p);
    }

    private static double LogOfSum(ReadOnlySpan<double> v)
    {
        double largest = TensorPrimitives.Max(v), sum = 0;
        foreach (double entry in v)
        {
            sum += Math.Exp(entry - largest);
        }

        return double.IsInfinity(largest) ? largest : largest + Math.Log(sum);
    }
}
