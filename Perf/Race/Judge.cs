using System.Globalization;
using Dikin.Formats;
using Dikin.Perf.Peers;
using Dikin.Problems;

namespace Dikin.Perf.Race;

/// <summary>Decides whether answers to one file count.</summary>
internal sealed class Judge
{
    /// <summary>An error that proves an answer by itself, which is also how far two answers may differ.</summary>
    private const double Proven = 1e-6;

    private (Status Status, double Objective, double Tolerance)? truth;

    /// <summary>Looks the file up in the reference.csv of its folder's parent, if there is one.</summary>
    public Judge(string path, ProblemFile file)
    {
        DirectoryInfo folder = new FileInfo(path).Directory!;
        string table = Path.Combine(folder.Parent?.FullName ?? "", "reference.csv"), key =
            $"{folder.Name}/{Path.GetFileName(path)},";
        string? row = File.Exists(table)
            ? File.ReadLines(table).FirstOrDefault(line => line.StartsWith(key, StringComparison.Ordinal))
            : null;
        if (row?.Split(',') is [_, string status, string objective, string tolerance, ..])
        {
            truth = (Enum.Parse<Status>(status.Replace("_", ""), ignoreCase: true), file.ToFileObjective(Number(objective)),
                Number(tolerance));
        }

        static double Number(string text) => text.Length == 0 ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture);
    }

    /// <summary>Null if the answer counts. Without a reference, the first proven answer becomes the one to agree with.</summary>
    public string? Fault(Outcome outcome, double limit, bool isOurs)
    {
        if (outcome.Claim == Status.TimeLimit || outcome.Seconds > limit)
        {
            return "time limit";
        }

        if (outcome.Claim is not (Status.Optimal or Status.PrimalInfeasible or Status.DualInfeasible) || !(outcome.Seconds > 0))
        {
            return $"no answer ({outcome.Claim})";
        }

        truth ??= outcome.Error <= Proven ? (outcome.Claim, outcome.Objective, Proven) : null;
        if (truth is not var (status, objective, tolerance))
        {
            // A claim that nothing can check goes the claimant's way, so that our own failure never counts against a peer.
            return outcome.Error is null ? null : $"error {outcome.Error:0e0}";
        }

        // The verifier measures row by row, which is stricter than the norms that the peers stop on, so it binds only us.
        double miss = status == Status.Optimal ? Math.Abs(outcome.Objective - objective) / Math.Max(1, Math.Abs(objective)) : 0;
        return outcome.Claim != status ? $"claims {outcome.Claim}"
            : status == Status.Optimal && !(miss <= tolerance) ? $"objective off by {miss:0e0}"
            : isOurs && outcome.Error > Proven ? $"error {outcome.Error:0e0}"
            : null;
    }
}
