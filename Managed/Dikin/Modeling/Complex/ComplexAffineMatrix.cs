using System.Numerics;

namespace Dikin.Modeling;

/// <summary>
/// An immutable matrix of complex affine expressions, such as <see cref="Model.Hermitian"/> makes. Real matrices and
/// two-dimensional arrays of real or complex numbers convert to it.
/// </summary>
public sealed class ComplexAffineMatrix
{
    /// <summary>The matrix with these parts, which may be variables or parameters.</summary>
    /// <exception cref="ArgumentException">The parts differ in size.</exception>
    public ComplexAffineMatrix(AffineMatrix real, AffineMatrix imaginary)
    {
        AffineMatrix.RequireSameSize(real, imaginary);
        (Real, Imaginary) = (real, imaginary);
    }

    /// <summary>The real part.</summary>
    public AffineMatrix Real { get; }

    /// <summary>The imaginary part.</summary>
    public AffineMatrix Imaginary { get; }

    /// <summary>The number of rows.</summary>
    public int Rows => Real.Rows;

    /// <summary>The number of columns.</summary>
    public int Columns => Real.Columns;

    /// <summary>A new array of the values at the last solution.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved, infeasible or unbounded.</exception>
    public Complex[,] Value
    {
        get
        {
            double[,] real = Real.Value, imaginary = Imaginary.Value;
            return Numbers(Rows, Columns, (i, j) => new Complex(real[i, j], imaginary[i, j]));
        }
    }

    /// <summary>
    /// The real matrix [A -B; B A] for A + iB. It has each singular value twice, and is symmetric just if this is Hermitian; it
    /// then has each eigenvalue twice.
    /// </summary>
    internal AffineMatrix RealForm => AffineMatrix.FromBlocks(new[,] { { Real, -Imaginary }, { Imaginary, Real } });

    /// <summary>One entry, counted from 0.</summary>
    public ComplexAffine this[Index row, Index column] => new(Real[row, column], Imaginary[row, column]);

    /// <summary>A block: m[0..2, 0..2].</summary>
    public ComplexAffineMatrix this[Range rows, Range columns] => new(Real[rows, columns], Imaginary[rows, columns]);

    /// <summary>A constant matrix, indexed [row, column].</summary>
    public static implicit operator ComplexAffineMatrix(Complex[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new ComplexAffineMatrix(Part(value => value.Real), Part(value => value.Imaginary));

        AffineMatrix Part(Func<Complex, double> part) =>
            new(values.GetLength(0), values.GetLength(1), (i, j) => new Constant(part(values[i, j])));
    }

    /// <summary>A real constant matrix, indexed [row, column].</summary>
    public static implicit operator ComplexAffineMatrix(double[,] values) => (AffineMatrix)values;

    /// <summary>A real matrix.</summary>
    public static implicit operator ComplexAffineMatrix(AffineMatrix value) => new(value, AffineMatrix.Repeat((Affine)0, value));

    /// <summary>The sum.</summary>
    public static ComplexAffineMatrix operator +(ComplexAffineMatrix a, ComplexAffineMatrix b) =>
        new(Given(a).Real + Given(b).Real, a.Imaginary + b.Imaginary);

    /// <summary>The difference.</summary>
    public static ComplexAffineMatrix operator -(ComplexAffineMatrix a, ComplexAffineMatrix b) => a + (-b);

    /// <summary>The negation.</summary>
    public static ComplexAffineMatrix operator -(ComplexAffineMatrix a) => new(-Given(a).Real, -a.Imaginary);

    /// <summary>A multiple. One of the factors must be free of variables.</summary>
    public static ComplexAffineMatrix operator *(ComplexAffine a, ComplexAffineMatrix b) => new(
        (ComplexAffine.Given(a).Real * Given(b).Real) - (a.Imaginary * b.Imaginary),
        (a.Real * b.Imaginary) + (a.Imaginary * b.Real));

    /// <summary>A multiple. One of the factors must be free of variables.</summary>
    public static ComplexAffineMatrix operator *(ComplexAffineMatrix a, ComplexAffine b) => b * a;

    /// <summary>The quotient by a real number or expression of parameters.</summary>
    public static ComplexAffineMatrix operator /(ComplexAffineMatrix a, Affine b) => new(Given(a).Real / b, a.Imaginary / b);

    /// <summary>The matrix product. One of the factors must be free of variables.</summary>
    public static ComplexAffineMatrix operator *(ComplexAffineMatrix a, ComplexAffineMatrix b) => Bilinear(a, b, (u, v) => u * v);

    /// <summary>The constraint that a - b is positive semidefinite.</summary>
    /// <exception cref="ArgumentException">The difference is not Hermitian.</exception>
    public static ComplexMatrixConstraint operator >>(ComplexAffineMatrix a, ComplexAffineMatrix b) =>
        new(new ComplexRows(a - b, isSemidefinite: true), () => $"{a} >> {b}");

    /// <summary>The constraint that a - bI is positive semidefinite: no eigenvalue is below b.</summary>
    /// <exception cref="ArgumentException">The matrix is not Hermitian.</exception>
    public static ComplexMatrixConstraint operator >>(ComplexAffineMatrix a, Affine b) =>
        new(new ComplexRows(a - TimesIdentity(b, a), isSemidefinite: true), () => $"{a} >> {b}");

    /// <summary>The constraint that b - a is positive semidefinite.</summary>
    /// <exception cref="ArgumentException">The difference is not Hermitian.</exception>
    public static ComplexMatrixConstraint operator <<(ComplexAffineMatrix a, ComplexAffineMatrix b) =>
        new(new ComplexRows(b - a, isSemidefinite: true), () => $"{a} << {b}");

    /// <summary>The constraint that bI - a is positive semidefinite: no eigenvalue is above b.</summary>
    /// <exception cref="ArgumentException">The matrix is not Hermitian.</exception>
    public static ComplexMatrixConstraint operator <<(ComplexAffineMatrix a, Affine b) =>
        new(new ComplexRows(TimesIdentity(b, a) - a, isSemidefinite: true), () => $"{a} << {b}");

    /// <summary>
    /// The constraints aᵢⱼ = bᵢⱼ. If the difference is Hermitian, one triangle is imposed and the dual is Hermitian.
    /// </summary>
    public static ComplexMatrixConstraint operator ==(ComplexAffineMatrix a, ComplexAffineMatrix b) =>
        new(new ComplexRows(b - a, isSemidefinite: false), () => $"{a} == {b}");

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.Unequal, error: true)]
    public static ComplexMatrixConstraint operator !=(ComplexAffineMatrix a, ComplexAffineMatrix b) =>
        throw new NotSupportedException(Nonconvex.Unequal);

    /// <summary>The transpose, without conjugation.</summary>
    public ComplexAffineMatrix Transpose() => new(Real.Transpose(), Imaginary.Transpose());

    /// <summary>The conjugate of each entry.</summary>
    public ComplexAffineMatrix Conjugate() => new(Real, -Imaginary);

    /// <summary>The conjugate transpose.</summary>
    public ComplexAffineMatrix Adjoint() => Conjugate().Transpose();

    /// <summary>Whether the two are one object; <c>==</c> makes a constraint instead.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => base.GetHashCode();

    /// <summary>The two parts, shortened if they are large.</summary>
    public override string ToString() => $"{NodeText.Brief(Real)} + i {NodeText.Brief(Imaginary)}";

    internal static ComplexAffineMatrix Given(ComplexAffineMatrix matrix) =>
        matrix ?? throw new ArgumentNullException(nameof(matrix));

    /// <summary>The complex form of a product of real matrices.</summary>
    internal static ComplexAffineMatrix Bilinear(
        ComplexAffineMatrix a, ComplexAffineMatrix b, Func<AffineMatrix, AffineMatrix, AffineMatrix> product) => new(
        product(Given(a).Real, Given(b).Real) - product(a.Imaginary, b.Imaginary),
        product(a.Real, b.Imaginary) + product(a.Imaginary, b.Real));

    internal static Complex[,] Numbers(int rows, int columns, Func<int, int, Complex> entry)
    {
        var numbers = new Complex[rows, columns];
        for (int k = 0; k < numbers.Length; k++)
        {
            numbers[k / columns, k % columns] = entry(k / columns, k % columns);
        }

        return numbers;
    }

    /// <summary>Why the matrix is not Hermitian, or null.</summary>
    internal string? HermitianFault()
    {
        if (Rows != Columns)
        {
            return $"it is {Rows} × {Columns}";
        }

        if (Symmetry.Mismatch(RealForm) is not (int row, int column))
        {
            return null;
        }

        (int i, int j) = (row % Rows, column % Rows);
        return $"entry [{i}, {j}] is {this[i, j]}" + (i == j ? "" : $" and entry [{j}, {i}] is {this[j, i]}");
    }

    /// <summary>The real form, which is then symmetric.</summary>
    internal AffineMatrix RequireHermitian(string user) =>
        HermitianFault() is { } fault ? throw new ArgumentException($"{user} needs a Hermitian matrix, but {fault}.") : RealForm;

    private static AffineMatrix TimesIdentity(Affine scalar, ComplexAffineMatrix like) =>
        AffineMatrix.TimesIdentity(scalar, Given(like).Rows, like.Columns);
}
