using System.IO.Compression;
using System.Text;
using Dikin.Cones;
using Dikin.Formats;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Formats;

/// <summary>The sample files, and ways to read and compare problems.</summary>
internal static class Samples
{
    public static IEnumerable<string> All() =>
        from folder in new[] { "Cases/Files", "examples" }
        from path in Directory.GetFiles(PathOf(folder)).Order()
        where Path.GetExtension(path) is ".lp" or ".mps" or ".qps" or ".dat-s" or ".cbf"
        select $"{folder}/{Path.GetFileName(path)}";

    /// <summary>Also files with the sections and comments that other tools add.</summary>
    public static IEnumerable<string> WithSaved() => All().Concat(
        from path in Directory.GetFiles(PathOf("Formats/Saved")).Order()
        where Path.GetExtension(path) != ".csv"
        select $"Formats/Saved/{Path.GetFileName(path)}");

    public static string PathOf(string name) => Path.Join(AppContext.BaseDirectory, name);

    public static string TextOf(string name) => File.ReadAllText(PathOf(name));

    public static ProblemFile Read(byte[] bytes, ReadOptions? options = null) =>
        ProblemFile.Read(new MemoryStream(bytes), "test", options);

    /// <summary>Reads a text; in one without line breaks, | stands for them.</summary>
    public static ProblemFile Read(string text, ReadOptions? options = null) =>
        Read(Encoding.UTF8.GetBytes(text.Contains('\n') ? text : text.Replace('|', '\n')), options);

    public static void AssertRefused(string text, int line, string cause, ReadOptions? options = null)
    {
        InputFileException fault = Assert.Throws<InputFileException>(() => Read(text, options))!;
        Assert.That(fault.Cause, Does.Contain(cause));
        Assert.That(fault.Line, Is.EqualTo(line));
    }

    public static ProblemFile Rewrite(Action<Stream> write)
    {
        var stream = new MemoryStream();
        write(stream);
        return Read(stream.ToArray());
    }

    public static Solution AssertOptimum(ProblemFile file, double optimum)
    {
        Solution solution = Solver.Solve(file.Problem);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(file.ToFileObjective(solution.Objective), Is.EqualTo(optimum).Within(1e-6 * Math.Max(1, Math.Abs(optimum))));
        return solution;
    }

    public static byte[] Gzip(byte[] bytes)
    {
        var stream = new MemoryStream();
        using (var zip = new GZipStream(stream, CompressionLevel.Optimal))
        {
            zip.Write(bytes);
        }

        return stream.ToArray();
    }

    public static double[,] ToArray(SparseMatrix matrix)
    {
        var dense = new double[matrix.Rows, matrix.Columns];
        for (int k = 0; k < dense.Length; k++)
        {
            dense[k / matrix.Columns, k % matrix.Columns] = matrix[k / matrix.Columns, k % matrix.Columns];
        }

        return dense;
    }

    /// <summary>The slack b - Ax.</summary>
    public static double[] SlackAt(Problem problem, params double[] x) =>
        [.. Enumerable.Range(0, problem.Rows).Select(i => problem.B[i] - x.Select((value, j) => problem.A[i, j] * value).Sum())];

    public static string ConesOf(Problem problem) =>
        string.Join(' ', problem.Cones.Select(cone => cone.GetType().Name[..^4] + cone.Dimension));

    public static void AssertSame(Problem actual, Problem expected, int ulps = 0)
    {
        static IEnumerable<double> Weights(Problem problem) => problem.Cones.SelectMany(
            cone => cone is PowerCone power ? power.Weights.ToArray() : cone is DualPowerCone dual ? dual.Weights.ToArray() : []);
        static IEnumerable<double> Numbers(Problem problem) =>
        [
            problem.Constant, .. problem.Q, .. problem.B, .. Weights(problem),
            .. ToArray(problem.A).Cast<double>(), .. ToArray(problem.P).Cast<double>(),
        ];

        Assert.That((actual.Variables, ConesOf(actual)), Is.EqualTo((expected.Variables, ConesOf(expected))));
        Assert.That(
            Numbers(actual).Select(value => value + 0.0),
            Is.EqualTo(Numbers(expected).Select(value => value + 0.0)).Within(ulps).Ulps);
    }
}
