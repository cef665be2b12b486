using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Cluster;

/// <summary>A matrix in compressed columns.</summary>
[GenerateSerializer, Immutable, Alias("matrix")]
internal sealed record MatrixMessage(int[] Starts, int[] Indices, double[] Entries)
{
    public static MatrixMessage Of(SparseMatrix matrix) => new(matrix.Starts, matrix.Indices, matrix.Entries);

    public SparseMatrix ToMatrix(int rows, int columns) =>
        SparseMatrix.FromCompressedColumns(rows, columns, Starts, Indices, Entries);
}

/// <summary>
/// What the problems of a batch share. Orleans numbers the members of every message by their position, so add new ones last.
/// </summary>
[GenerateSerializer, Immutable, Alias("model")]
internal sealed record ModelMessage(
    int Version, double[] Q, double[] B, MatrixMessage A, MatrixMessage P, double Constant, ConeMessage[] Cones,
    SettingsMessage Settings, int Parts)
{
    /// <summary>The version of all the messages.</summary>
    public const int CurrentVersion = 1;

    public static ModelMessage Of(Problem problem, Settings settings, IReadOnlyDictionary<string, Cone> registered)
    {
        long numbers = (2L * problem.Variables) + problem.Rows + problem.A.Values.Length + problem.P.Values.Length
            + problem.Cones.Count;
        return numbers > Limits.ModelNumbers
            ? throw new NotSupportedException($"The model has {numbers} numbers; a cluster takes at most {Limits.ModelNumbers}.")
            : new ModelMessage(
                CurrentVersion, problem.Cost, problem.RightSide, MatrixMessage.Of(problem.A), MatrixMessage.Of(problem.P),
                problem.Constant, [.. problem.Cones.Select(cone => ConeMessage.Of(cone, registered))],
                    SettingsMessage.Of(settings),
                (int)SolutionParts.All);
    }

    /// <summary>Goes through the public constructors, which check sizes, indices and numbers as for any other input.</summary>
    public Problem ToProblem(IReadOnlyDictionary<string, Cone> registered) =>
        Version != CurrentVersion
            ? throw new NotSupportedException($"It reads messages of version {CurrentVersion}, but the client's are {Version}.")
        : this is not { Q: { }, B: { }, A: { }, P: { }, Cones: { }, Settings: { } }
            ? throw new ArgumentException("A part of the model is missing.")
        : new Problem(
            Q, A.ToMatrix(B.Length, Q.Length), B, Cones.Select(cone => cone.ToCone(registered)), P.ToMatrix(Q.Length, Q.Length),
            Constant);
}
