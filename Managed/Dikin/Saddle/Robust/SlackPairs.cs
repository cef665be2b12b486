using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>Positive slacks s and their multipliers v. After a step, v + dv = pull - (v/s)·ds.</summary>
internal sealed class SlackPairs(double[] slacks, double mu)
{
    private readonly double[] multiplierStep = new double[slacks.Length];

    public double[] Slacks { get; } = [.. slacks];

    public double[] Multipliers { get; } = Array.ConvertAll(slacks, slack => mu / slack);

    public double[] Pull { get; } = new double[slacks.Length];

    public double[] Step { get; } = new double[slacks.Length];

    public double Stiffness(int k) => Multipliers[k] / Slacks[k];

    /// <summary>Aims at products of μ, less a share of the last step's second-order term.</summary>
    public void Aim(double mu, double correction)
    {
        for (int k = 0; k < Pull.Length; k++)
        {
            Pull[k] = (mu - (correction * Step[k] * multiplierStep[k])) / Slacks[k];
        }
    }

    /// <summary>Finds the multipliers' step from that of the slacks, and returns how far both can go.</summary>
    public double Complete()
    {
        double fastest = 0;
        for (int k = 0; k < Pull.Length; k++)
        {
            multiplierStep[k] = Pull[k] - Multipliers[k] - (Stiffness(k) * Step[k]);
            fastest = Math.Max(fastest, -Math.Min(Step[k] / Slacks[k], multiplierStep[k] / Multipliers[k]));
        }

        return 1 / fastest;
    }

    public double Complementarity(double alpha) => Vectors.Dot(Slacks, Multipliers)
        + (alpha * (Vectors.Dot(Slacks, multiplierStep) + Vectors.Dot(Step, Multipliers)
            + (alpha * Vectors.Dot(Step, multiplierStep))));

    public void Move(double alpha)
    {
        Vectors.AddScaled(alpha, Step, Slacks);
        Vectors.AddScaled(alpha, multiplierStep, Multipliers);
    }
}
