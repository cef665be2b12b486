using System.Runtime.InteropServices;
using Dikin.Batch;
using Dikin.Problems;

namespace Dikin.Cluster;

/// <summary>How the chosen vectors of each solution lie in an <see cref="AnswerMessage"/>.</summary>
internal sealed class AnswerLayout
{
    private const int NumbersInFigures = 20;

    private readonly int variables, rows, x, s, z;

    public AnswerLayout(int variables, int rows, SolutionParts parts)
    {
        this.variables = variables;
        this.rows = rows;
        x = parts.HasFlag(SolutionParts.X) ? variables : 0;
        s = parts.HasFlag(SolutionParts.S) ? rows : 0;
        z = parts.HasFlag(SolutionParts.Z) ? rows : 0;
        if (Width > Limits.ScenarioNumbers)
        {
            throw new NotSupportedException(
                $"An answer would have {Width} numbers; a cluster sends at most {Limits.ScenarioNumbers}. Ask for fewer parts.");
        }
    }

    /// <summary>The numbers in one answer.</summary>
    public int Numbers => Width + NumbersInFigures;

    /// <summary>The most answers in one message.</summary>
    public int MostAnswers => Math.Max(1, Limits.ChunkNumbers / Numbers);

    private int Width => x + s + z;

    public AnswerMessage Allocate(int count) => new(new Figures[count], new byte[count * Width * sizeof(double)], 0);

    public bool Fits(AnswerMessage? answers, int count) =>
        answers?.Figures?.Length == count && answers.Vectors?.Length == count * Width * sizeof(double);

    public void Write(AnswerMessage answers, int k, Solution solution, string? fault)
    {
        Span<double> vectors = VectorsOf(answers, k);
        answers.Figures[k] = Figures.Of(solution, fault);
        solution.X[..x].CopyTo(vectors);
        solution.S[..s].CopyTo(vectors[x..]);
        solution.Z[..z].CopyTo(vectors[(x + s)..]);
    }

    public ClusterResult Read(AnswerMessage answers, int k, long index)
    {
        ReadOnlySpan<double> vectors = VectorsOf(answers, k);
        Solution solution = answers.Figures[k].ToSolution(variables, rows);
        Copy(vectors[..x], solution.Point.X);
        Copy(vectors.Slice(x, s), solution.Point.S);
        Copy(vectors[(x + s)..], solution.Point.Z);
        return new ClusterResult(index, solution, answers.Figures[k].Fault);
    }

    /// <summary>The answer to one scenario that was given up.</summary>
    public AnswerMessage GivenUp(string fault)
    {
        AnswerMessage answers = Allocate(1);
        Write(answers, 0, new Solution(variables, rows).SetUnsolved(Status.NumericalTrouble), fault);
        return answers;
    }

    private static void Copy(ReadOnlySpan<double> sent, Span<double> vector)
    {
        sent.CopyTo(vector);
        vector[sent.Length..].Fill(double.NaN);
    }

    private Span<double> VectorsOf(AnswerMessage answers, int k) =>
        MemoryMarshal.Cast<byte, double>(answers.Vectors.AsSpan()).Slice(k * Width, Width);
}
