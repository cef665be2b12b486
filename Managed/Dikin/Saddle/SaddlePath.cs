using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Saddle;

/// <summary>
/// A point near the path of saddle points, and the moves that the step rules share. A move is false once the solve is over.
/// </summary>
internal sealed class SaddlePath(SaddleSystem system, SaddleRun run, double[] start)
{
    private readonly double[] trial = new double[system.Size], scratch = new double[system.Size];

    public SaddleSystem System => system;

    public double[] Z { get; } = [.. start];

    public double T { get; private set; }

    /// <summary>Why the solve is over; null while it goes on.</summary>
    public Status? Outcome { get; private set; }

    /// <summary>Whether the last point was near enough to the path to have both bounds.</summary>
    public bool HasBounds { get; private set; }

    public double Degree => Math.Max(1, system.Degrees.X + system.Degrees.Y);

    /// <summary>The t at which the gap on the path, ϑ/t, is half of what the tolerance allows.</summary>
    public double FinalT => 2 * Degree / (run.Share * run.Settings.Tolerance * Scale);

    /// <summary>What the gap is relative to.</summary>
    private double Scale { get; set; } = 1;

    /// <summary>Follows the path by the run's rule, from a t that suits the starting point; null if none is known.</summary>
    public Status Follow(double? firstT = null)
    {
        if (Retarget(firstT ?? 1) && (firstT is not null || LimitPull(1)) && Report(0))
        {
            if (run.Rule == StepRule.LongStep)
            {
                new LongSteps(this).Run(knownT: firstT is not null);
            }
            else
            {
                new ProvenSteps(this).Run(run.Rule, knownT: firstT is not null);
            }
        }

        return Outcome ?? Status.NumericalTrouble;
    }

    /// <summary>Changes t and stays at the point.</summary>
    public bool Retarget(double t)
    {
        Outcome ??= run.Interrupted is { } reason && T > 0 && run.Iterations > 0 ? reason : null;
        T = t;
        return Outcome is null && Linearize();
    }

    /// <summary>Lowers t until t·f' has a local norm of about <paramref name="most"/> at most.</summary>
    public bool LimitPull(double most)
    {
        const int Rounds = 60;
        for (int round = 0; round < Rounds && Proximity(system.Drift) is var pull && pull > 1.5 * most; round++)
        {
            if (!Retarget(T * most / pull))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Goes to z - αd with a new t, as one iteration.</summary>
    public bool Move(double alpha, ReadOnlySpan<double> d, double t)
    {
        if (Outcome is not null || !Allows(alpha, d))
        {
            return false;
        }

        trial.CopyTo(Z, 0);
        T = t;
        return Linearize() && Report(alpha);
    }

    /// <summary>Whether z - αd is inside.</summary>
    public bool Allows(double alpha, ReadOnlySpan<double> d)
    {
        Vectors.AddScaled(-alpha, d, Z, trial);
        return double.IsFinite(Vectors.MaxAbs(trial)) && system.Contains(trial);
    }

    public double MeritAt(double alpha, ReadOnlySpan<double> d, double t)
    {
        Vectors.AddScaled(-alpha, d, Z, trial);
        return system.Merit(t, trial);
    }

    /// <summary>Writes the Newton direction for a gradient, and returns the Newton decrement ω.</summary>
    public double Newton(ReadOnlySpan<double> gradient, Span<double> d)
    {
        system.Solve(gradient, d);
        return Math.Sqrt(Math.Abs(system.SignedDot(d, gradient)));
    }

    /// <summary>The strong proximity ν of a gradient: its norm in S⁻¹, which is never below ω.</summary>
    public double Proximity(ReadOnlySpan<double> gradient)
    {
        system.SolveBlocks(gradient, scratch);
        return Math.Sqrt(Math.Abs(Vectors.Dot(scratch, gradient)));
    }

    /// <summary>This is where the time goes, so once there is an answer to give it may be left unfinished.</summary>
    private bool Linearize()
    {
        bool mayStop = system.HasAnswerAtStart || run.Iterations > 0;
        bool isDone = mayStop ? run.Abandonable(() => system.Linearize(T, Z)) : system.Linearize(T, Z);
        Outcome ??= isDone ? null : run.Interrupted;
        return isDone;
    }

    private bool Report(double step)
    {
        Estimate estimate = system.Assess();
        double scale = Math.Abs(estimate.Objective - estimate.Bound) / estimate.Gap;
        Scale = scale > 0 && double.IsFinite(scale) ? scale : system.GapUnit ?? Scale;
        HasBounds = double.IsFinite(estimate.Gap);
        Outcome = run.Record(estimate, 1 / T, step, system.Keep);
        return Outcome is null;
    }
}
