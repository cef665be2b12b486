using System.Numerics;

namespace Dikin.Modeling;

/// <summary>A complex expression with affine real and imaginary parts. Numbers and real expressions convert to it.</summary>
/// <param name="real">The real part.</param>
/// <param name="imaginary">The imaginary part.</param>
public sealed class ComplexAffine(Affine real, Affine imaginary)
{
    /// <summary>The real part, which an objective or an inequality can take.</summary>
    public Affine Real { get; } = real ?? throw new ArgumentNullException(nameof(real));

    /// <summary>The imaginary part.</summary>
    public Affine Imaginary { get; } = imaginary ?? throw new ArgumentNullException(nameof(imaginary));

    /// <summary>The value at the last solution.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved, infeasible or unbounded.</exception>
    public Complex Value => new(Real.Value, Imaginary.Value);

    /// <summary>A real constant.</summary>
    public static implicit operator ComplexAffine(double value) => new(value, 0);

    /// <summary>A constant.</summary>
    public static implicit operator ComplexAffine(Complex value) => new(value.Real, value.Imaginary);

    /// <summary>A real expression.</summary>
    public static implicit operator ComplexAffine(Affine value) => new(value, 0);

    /// <summary>The sum.</summary>
    public static ComplexAffine operator +(ComplexAffine a, ComplexAffine b) =>
        new(Given(a).Real + Given(b).Real, a.Imaginary + b.Imaginary);

    /// <summary>The difference.</summary>
    public static ComplexAffine operator -(ComplexAffine a, ComplexAffine b) => a + (-b);

    /// <summary>The negation.</summary>
    public static ComplexAffine operator -(ComplexAffine a) => new(-Given(a).Real, -a.Imaginary);

    /// <summary>The product. One of the factors must be free of variables.</summary>
    public static ComplexAffine operator *(ComplexAffine a, ComplexAffine b) => new(
        (Given(a).Real * Given(b).Real) - (a.Imaginary * b.Imaginary), (a.Real * b.Imaginary) + (a.Imaginary * b.Real));

    /// <summary>The quotient by a real number or expression of parameters.</summary>
    public static ComplexAffine operator /(ComplexAffine a, Affine b) => new(Given(a).Real / b, a.Imaginary / b);

    /// <summary>The constraint a = b. If the difference is real, as a Hermitian matrix's trace is, so is the dual.</summary>
    public static ComplexConstraint operator ==(ComplexAffine a, ComplexAffine b) =>
        new(new ComplexRows((b - a).AsMatrix(), isSemidefinite: false), () => $"{a} == {b}");

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.Unequal, error: true)]
    public static ComplexConstraint operator !=(ComplexAffine a, ComplexAffine b) =>
        throw new NotSupportedException(Nonconvex.Unequal);

    /// <summary>The complex conjugate.</summary>
    public ComplexAffine Conjugate() => new(Real, -Imaginary);

    /// <summary>Whether the two are one object; <c>==</c> makes a constraint instead.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => base.GetHashCode();

    /// <summary>The two parts, shortened if they are long.</summary>
    public override string ToString() => Imaginary.Node is Constant { Value: 0 } ? $"{Real}" : $"{Real} + i({Imaginary})";

    internal static ComplexAffine Given(ComplexAffine scalar) => scalar ?? throw new ArgumentNullException(nameof(scalar));

    private ComplexAffineMatrix AsMatrix() => new(new(1, 1, (_, _) => Real.Node), new(1, 1, (_, _) => Imaginary.Node));
}
