namespace Dikin.Cones;

/// <summary>The <see cref="CongruenceSymmetry"/> of a cone that has rows only for a pattern, with its whole diagonal.</summary>
internal sealed class PatternCongruence(SymmetricPattern pattern) : ConeSymmetry
{
    private readonly int[] diagonal = [.. pattern.Entries.Where(at => at.Row == at.Column).Select(at => at.Packed)];

    public override bool AxesBoundTheRest => true;

    public override void Complete(Span<double> factors, bool dual = false)
    {
        foreach ((int i, int j, int row) in pattern.Entries)
        {
            factors[row] = i == j ? factors[row] : Math.Sqrt(factors[diagonal[i]] * factors[diagonal[j]]);
        }
    }

    /// <summary>One sweep of coordinate descent over the diagonal.</summary>
    public override void Fit(ReadOnlySpan<double> targets, ReadOnlySpan<double> weights, Span<double> logs)
    {
        for (int line = 0; line < diagonal.Length; line++)
        {
            double slope = 0, curvature = 0;
            foreach ((int i, int j, int row) in pattern.Column(line))
            {
                double share = i == j ? 1 : 0.5;
                slope += share * weights[row] * (targets[row] - ((logs[diagonal[i]] + logs[diagonal[j]]) / 2));
                curvature += share * share * weights[row];
            }

            logs[diagonal[line]] += curvature > 0 ? slope / curvature : 0;
        }

        foreach ((int i, int j, int row) in pattern.Entries)
        {
            logs[row] = (logs[diagonal[i]] + logs[diagonal[j]]) / 2;
        }
    }

    public override void Clear(Span<double> vector, int row, ReadOnlySpan<double> factors, bool dual)
    {
        (int i, int j, _) = pattern.Entries[row];
        (int first, int second) = (diagonal[i], diagonal[j]);
        int line = Scaled(vector[first], factors[first], dual) < Scaled(vector[second], factors[second], dual) ? i : j;
        foreach (MatrixEntry at in pattern.Column(line))
        {
            vector[at.Packed] = 0;
        }
    }
}
