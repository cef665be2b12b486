using static Dikin.Modeling.ComplexAffineMatrix;

namespace Dikin.Modeling;

// The functions of complex matrices, by way of their parts or their real form.
public static partial class Functions
{
    /// <summary>The sum of the diagonal.</summary>
    public static ComplexAffine Trace(ComplexAffineMatrix x) => new(Trace(Given(x).Real), Trace(x.Imaginary));

    /// <summary>The sum of all the entries.</summary>
    public static ComplexAffine Sum(ComplexAffineMatrix x) => new(Sum(Given(x).Real), Sum(x.Imaginary));

    /// <summary>The trace of aᴴb, which is real if both are Hermitian. One of the matrices must be free of variables.</summary>
    public static ComplexAffine Dot(ComplexAffineMatrix a, ComplexAffineMatrix b) => Sum(Multiply(Given(a).Conjugate(), b));

    /// <summary>The matrix of the aᵢⱼbᵢⱼ. One of the matrices must be free of variables.</summary>
    public static ComplexAffineMatrix Multiply(ComplexAffineMatrix a, ComplexAffineMatrix b) => Bilinear(a, b, Multiply);

    /// <summary>The Kronecker product. One of the matrices must be free of variables.</summary>
    public static ComplexAffineMatrix Kron(ComplexAffineMatrix a, ComplexAffineMatrix b) => Bilinear(a, b, Kron);

    /// <summary>The matrices side by side.</summary>
    /// <exception cref="ArgumentException">There is none, or they differ in height.</exception>
    public static ComplexAffineMatrix HStack(params IEnumerable<ComplexAffineMatrix> blocks) =>
        new(HStack(blocks.Select(x => Given(x).Real)), HStack(blocks.Select(x => x.Imaginary)));

    /// <summary>The matrices one above the other.</summary>
    /// <exception cref="ArgumentException">There is none, or they differ in width.</exception>
    public static ComplexAffineMatrix VStack(params IEnumerable<ComplexAffineMatrix> blocks) =>
        new(VStack(blocks.Select(x => Given(x).Real)), VStack(blocks.Select(x => x.Imaginary)));

    /// <summary>The modulus.</summary>
    public static Convex Abs(ComplexAffine x) => Norm([ComplexAffine.Given(x).Real, x.Imaginary]);

    /// <summary>The Frobenius norm.</summary>
    public static Convex Norm(ComplexAffineMatrix x) => Norm(VStack(Given(x).Real, x.Imaginary));

    /// <summary>Σ |xᵢⱼ|².</summary>
    public static Convex SumSquares(ComplexAffineMatrix x) => SumSquares(Given(x).Real) + SumSquares(x.Imaginary);

    /// <summary>The largest singular value.</summary>
    public static Convex SpectralNorm(ComplexAffineMatrix x) => SpectralNorm(Given(x).RealForm);

    /// <summary>The sum of the singular values, also called the trace norm.</summary>
    public static Convex NuclearNorm(ComplexAffineMatrix x) => NuclearNorm(Given(x).RealForm) / 2;

    /// <summary>The largest eigenvalue of a Hermitian matrix.</summary>
    /// <exception cref="ArgumentException">The matrix is not Hermitian, or is empty.</exception>
    public static Convex MaxEigenvalue(ComplexAffineMatrix x) => MaxEigenvalue(Given(x).RequireHermitian("MaxEigenvalue"));

    /// <summary>The least eigenvalue of a Hermitian matrix.</summary>
    /// <exception cref="ArgumentException">The matrix is not Hermitian, or is empty.</exception>
    public static Concave MinEigenvalue(ComplexAffineMatrix x) => MinEigenvalue(Given(x).RequireHermitian("MinEigenvalue"));

    /// <summary>log det X, on positive definite X.</summary>
    /// <exception cref="ArgumentException">X is not Hermitian.</exception>
    public static Concave LogDet(ComplexAffineMatrix x) => LogDet(Given(x).RequireHermitian("LogDet")) / 2;
}
