using System.Numerics;
using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Gallery.Tools;

namespace Gallery;

/// <summary>Tomography: the state of two qubits is estimated from noisy averages of the Pauli measurements.</summary>
internal static class QuantumState
{
    private const int Shots = 200;
    private static readonly Complex I = Complex.ImaginaryOne;
    private static readonly Complex[][,] Pauli =
    [
        new Complex[,] { { 1, 0 }, { 0, 1 } },
        new Complex[,] { { 0, 1 }, { 1, 0 } },
        new Complex[,] { { 0, -I }, { I, 0 } },
        new Complex[,] { { 1, 0 }, { 0, -1 } },
    ];

    public static Picture Run()
    {
        var random = new Random(1);
        Complex[] psi = [Math.Sqrt(0.5), 0, 0, I * Math.Sqrt(0.5)];
        Complex[,] truth = Tabulate(4, 4, (i, j) => psi[i] * Complex.Conjugate(psi[j]));
        ComplexAffineMatrix[] observables = Tabulate(16, k => Kron(Pauli[k / 4], Pauli[k % 4]));
        double[] measured = Tabulate(16, k => Average(Dot(observables[k], truth).Real.Value));

        var model = new Model();
        ComplexAffineMatrix rho = model.Hermitian("rho", 4);
        model.Add(rho >> 0);
        model.Add(Trace(rho) == 1);
        model.Minimize(SumSquares([.. Tabulate(16, k => Dot(observables[k], rho).Real - measured[k])]));
        CheckOptimal(model.Solve());

        // Inverting the measurements gives a negative probability. The estimate is its projection, and so nearer the truth.
        ComplexAffineMatrix inverted = Tabulate(16, k => measured[k] / 4 * observables[k]).Aggregate((a, b) => a + b);
        double fidelity = Dot(truth, rho).Real.Value;
        Check(MinEigenvalue(inverted).Value < -0.01 && MinEigenvalue(rho).Value > -1e-7);
        Check(Norm(rho - truth).Value < Norm(inverted - truth).Value && fidelity > 0.9);

        var picture = new Picture($"An entangled state is recovered with fidelity {fidelity:F2} from {Shots} shots a setting", 2);
        picture.Heat("real part", rho.Real.Value, 0.5);
        picture.Heat("imaginary part", rho.Imaginary.Value, 0.5);
        return picture;

        double Average(double expected) => Tabulate(Shots, _ => (2 * random.NextDouble()) - 1 < expected ? 1.0 : -1).Average();
    }
}
