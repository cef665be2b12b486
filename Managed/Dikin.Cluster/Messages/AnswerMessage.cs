using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.Cluster;

/// <summary>A solution without its vectors, and the fault of a problem that has none.</summary>
[GenerateSerializer, Immutable, Alias("figures")]
internal readonly record struct Figures(
    int Status, double Objective, double DualObjective, double PrimalResidual, double DualResidual, double Gap, int Iterations,
    TimeSpan Elapsed, int Backend, long MembershipCalls, bool IsDualStatistical, double? GradientError, double? HessianError,
    int? IterationBound, string? Fault, double LargestViolation, int MostViolatedRow, double ConvexityDeficit,
    double MembershipNoise)
{
    public static Figures Of(Solution solution, string? fault) => new(
        (int)solution.Status, solution.Objective, solution.DualObjective, solution.PrimalResidual, solution.DualResidual,
        solution.Gap, solution.Iterations, solution.Elapsed, (int)solution.Backend, solution.MembershipCalls,
        solution.IsDualStatistical, solution.SamplingErrors?.Gradient, solution.SamplingErrors?.Hessian, solution.IterationBound,
        fault, solution.LargestViolation, solution.MostViolatedRow, solution.ConvexityDeficit, solution.MembershipNoise);

    public Solution ToSolution(int variables, int rows) => new(variables, rows)
    {
        Status = (Status)Status,
        Objective = Objective,
        DualObjective = DualObjective,
        PrimalResidual = PrimalResidual,
        DualResidual = DualResidual,
        Gap = Gap,
        Iterations = Iterations,
        Elapsed = Elapsed,
        Backend = (Backend)Backend,
        MembershipCalls = MembershipCalls,
        MembershipNoise = MembershipNoise,
        IsDualStatistical = IsDualStatistical,
        SamplingErrors = GradientError is double gradient && HessianError is double hessian
            ? new DerivativeErrors(gradient, hessian) : null,
        IterationBound = IterationBound,
        LargestViolation = LargestViolation,
        MostViolatedRow = MostViolatedRow,
        ConvexityDeficit = ConvexityDeficit,
    };
}

/// <summary>
/// The answers to a chunk, their vectors one after another, and the time that solving them took. The vectors are the bytes of
/// little-endian doubles, because Orleans copies bytes in one go but encodes doubles one by one.
/// </summary>
[GenerateSerializer, Immutable, Alias("answers")]
internal sealed record AnswerMessage(Figures[] Figures, byte[] Vectors, double Seconds);
