using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Gallery.Tools;

namespace Gallery;

/// <summary>A matrix of low rank is recovered from some of its entries, as the one of least nuclear norm that has them.</summary>
internal static class MatrixCompletion
{
    private const int N = 16;

    public static Picture Run()
    {
        var random = new Random(1);
        double[,] truth = Tabulate(N, N, (i, j) => Math.Sin(0.45 * (i + j)));
        (int Row, int Column)[] places = Tabulate(N * N, k => Math.DivRem(k, N));
        random.Shuffle(places);
        (int Row, int Column)[] seen = places[..(N * N / 2)];

        var model = new Model();
        AffineMatrix x = model.Matrix("X", N, N);
        model.Add((x - truth)[seen] == 0);
        model.Minimize(NuclearNorm(x));
        CheckOptimal(model.Solve());
        Check(Max(Abs(x - truth)).Value < 1e-5);

        var picture = new Picture("Half the entries of a matrix of rank 2 give all the others", 3);
        picture.Heat("seen", Tabulate(N, N, (i, j) => seen.Contains((i, j)) ? truth[i, j] : double.NaN), 1);
        picture.Heat("completed", x.Value, 1);
        picture.Heat("true", truth, 1);
        return picture;
    }
}
