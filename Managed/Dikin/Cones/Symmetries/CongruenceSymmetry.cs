namespace Dikin.Cones;

/// <summary>For a cone of symmetric matrices: S → DSD with a diagonal D. The axes are the diagonal entries.</summary>
internal sealed class CongruenceSymmetry(int order) : ConeSymmetry
{
    public override bool AxesBoundTheRest => order > 1;

    public override void Complete(Span<double> factors, bool dual = false)
    {
        for (int j = 0; j < order; j++)
        {
            for (int i = j + 1; i < order; i++)
            {
                factors[Row(i, j)] = Math.Sqrt(factors[Row(i, i)] * factors[Row(j, j)]);
            }
        }
    }

    /// <summary>One sweep of coordinate descent over the diagonal.</summary>
    public override void Fit(ReadOnlySpan<double> targets, ReadOnlySpan<double> weights, Span<double> logs)
    {
        for (int j = 0; j < order; j++)
        {
            double slope = 0, curvature = 0;
            for (int i = 0; i < order; i++)
            {
                int row = Row(i, j);
                double share = i == j ? 1 : 0.5;
                slope += share * weights[row] * (targets[row] - ((logs[Row(i, i)] + logs[Row(j, j)]) / 2));
                curvature += share * share * weights[row];
            }

            logs[Row(j, j)] += curvature > 0 ? slope / curvature : 0;
        }

        for (int j = 0; j < order; j++)
        {
            for (int i = j + 1; i < order; i++)
            {
                logs[Row(i, j)] = (logs[Row(i, i)] + logs[Row(j, j)]) / 2;
            }
        }
    }

    public override void Clear(Span<double> vector, int row, ReadOnlySpan<double> factors, bool dual)
    {
        int j = 0;
        while (Row(order - 1, j) < row)
        {
            j++;
        }

        int i = j + row - Row(j, j), first = Row(i, i), second = Row(j, j);
        int line = Scaled(vector[first], factors[first], dual) < Scaled(vector[second], factors[second], dual) ? i : j;
        for (int k = 0; k < order; k++)
        {
            vector[Row(k, line)] = 0;
        }
    }

    private int Row(int i, int j) => i < j ? Row(j, i) : (int)((long)j * ((2L * order) - j - 1) / 2) + i;
}
