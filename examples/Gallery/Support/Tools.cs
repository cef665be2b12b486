using System.Runtime.CompilerServices;
using Dikin.Problems;

namespace Gallery;

/// <summary>What the programs use to make their data and check their answers.</summary>
internal static class Tools
{
    public static T[] Tabulate<T>(int count, Func<int, T> entry) => [.. Enumerable.Range(0, count).Select(entry)];

    public static T[,] Tabulate<T>(int rows, int columns, Func<int, int, T> entry)
    {
        var table = new T[rows, columns];
        for (int k = 0; k < table.Length; k++)
        {
            table[k / columns, k % columns] = entry(k / columns, k % columns);
        }

        return table;
    }

    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static void Check(bool holds, [CallerArgumentExpression(nameof(holds))] string claim = "")
    {
        if (!holds)
        {
            throw new InvalidOperationException($"The check failed: {claim}");
        }
    }

    public static void CheckOptimal(Status status) => Check(status == Status.Optimal, $"the status is {status}");
}
