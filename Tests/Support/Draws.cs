namespace Dikin.Tests.Support;

internal static class Draws
{
    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Normals(this Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.Normal())];

    /// <summary>The rows of a random rotation.</summary>
    public static double[][] Orthonormal(this Random random, int n)
    {
        var basis = new List<double[]>();
        while (basis.Count < n)
        {
            double[] v = basis.Concat(basis).Aggregate(random.Normals(n), (rest, unit) => rest.Plus(-rest.Dot(unit), unit));
            basis.Add(v.Times(1 / Math.Sqrt(v.Dot(v))));
        }

        return [.. basis];
    }

    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    public static double Dot(this IEnumerable<double> x, IEnumerable<double> y) => x.Zip(y, (a, b) => a * b).Sum();

    public static double[] Plus(this double[] x, double factor, IEnumerable<double> y) =>
        [.. x.Zip(y, (a, b) => a + (factor * b))];

    public static double[] Times(this double[] x, double factor) => Array.ConvertAll(x, entry => entry * factor);
}
