using System.Numerics;
using Dikin.Tests.Support;

namespace Dikin.Tests.Modeling;

/// <summary>Matrices with planted eigenvalues or singular values, made in plain arithmetic.</summary>
internal static class Spectra
{
    /// <summary>Random orthonormal vectors, by Gram and Schmidt.</summary>
    public static Complex[][] Frame(Random random, int count, int length, bool isComplex)
    {
        var frame = new Complex[count][];
        for (int k = 0; k < count; k++)
        {
            Complex[] v = [.. random.Normals(length).Select(real => new Complex(real, isComplex ? random.Normal() : 0))];
            foreach (Complex[] u in frame[..k])
            {
                Complex overlap = u.Zip(v, (a, b) => Complex.Conjugate(a) * b).Aggregate(Complex.Add);
                v = [.. v.Zip(u, (a, b) => a - (overlap * b))];
            }

            double norm = Math.Sqrt(v.Sum(entry => entry.Magnitude * entry.Magnitude));
            frame[k] = Array.ConvertAll(v, entry => entry / norm);
        }

        return frame;
    }

    /// <summary>Σ σₖuₖvₖᴴ.</summary>
    public static Complex[,] Compose(Complex[][] u, double[] sigma, Complex[][] v)
    {
        var matrix = new Complex[u[0].Length, v[0].Length];
        for (int at = 0; at < matrix.Length; at++)
        {
            (int i, int j) = Math.DivRem(at, v[0].Length);
            matrix[i, j] = sigma.Select((size, k) => size * u[k][i] * Complex.Conjugate(v[k][j])).Aggregate(Complex.Add);
        }

        return matrix;
    }

    public static double[,] RealPart(Complex[,] matrix) =>
        SaddleCases.Fill(matrix.GetLength(0), matrix.GetLength(1), (i, j) => matrix[i, j].Real);

    public static void AssertClose(Complex[,] actual, Complex[,] expected) => Assert.That(
        actual.Cast<Complex>().Zip(expected.Cast<Complex>(), (a, b) => (a - b).Magnitude), Is.All.LessThan(Answers.OfPoint));
}
