using Dikin.Dense;

namespace Dikin.Modeling;

/// <summary>Some expressions at fixed values of their symbols, differentiated forwards and backwards.</summary>
internal sealed class ChainRule
{
    /// <summary>The cube root of ε, at which a central difference keeps two thirds of the digits.</summary>
    private const double RelativeStep = 6e-6;

    /// <summary>A step grows while it changes the value by less than this share, since rounding would swamp the change.</summary>
    private const double Resolved = 1e-7, Growth = 30;

    private readonly Tape tape = new();
    private readonly int[] roots;
    private readonly int[][] operands;
    private readonly double[]?[] partials;

    public ChainRule(IEnumerable<Node> expressions, Func<Symbol, double> valueOf)
    {
        roots = [.. expressions.Select(tape.SlotOf)];
        tape.Run(valueOf);
        operands = [.. Enumerable.Range(0, roots.DefaultIfEmpty(-1).Max() + 1).Select(tape.NodeAt).Select(
            node => Enumerable.Range(0, node.Count).Select(k => tape.SlotOf(node.Operand(k))).ToArray())];
        partials = new double[operands.Length][];
    }

    /// <summary>Each expression's rate of change, given the symbols'. NaN where a function has no derivative to give.</summary>
    public double[] Forward(Func<Symbol, double> rateOf)
    {
        var rates = new double[operands.Length];
        Dictionary<int, double[]> factorRates = [];
        for (int slot = 0; slot < rates.Length; slot++)
        {
            switch (tape.NodeAt(slot))
            {
                case CholeskyFactor factor:
                    factorRates[slot] = factor.Forward(OperandsAt(slot), Array.ConvertAll(operands[slot], k => rates[k]));
                    continue;
                case CholeskyFactor.Entry entry:
                    rates[slot] = factorRates[operands[slot][0]][entry.Place];
                    continue;
            }

            rates[slot] = tape.NodeAt(slot) is Symbol symbol ? rateOf(symbol) : 0;
            for (int k = 0; k < operands[slot].Length; k++)
            {
                double rate = rates[operands[slot][k]];
                rates[slot] += rate == 0 ? 0 : rate * PartialsAt(slot)[k];
            }
        }

        return Array.ConvertAll(roots, slot => rates[slot]);
    }

    /// <summary>The gradient of a weighted sum of the expressions, for each symbol that they use.</summary>
    public IEnumerable<(Symbol Symbol, double Slope)> Backward(IEnumerable<double> weights)
    {
        var slopes = new double[operands.Length];
        foreach ((int slot, double weight) in roots.Zip(weights))
        {
            slopes[slot] += weight;
        }

        Dictionary<int, double[]> factorSlopes = [];
        for (int slot = slopes.Length - 1; slot >= 0; slot--)
        {
            switch (tape.NodeAt(slot))
            {
                case CholeskyFactor.Entry entry:
                    int owner = operands[slot][0];
                    factorSlopes[owner] = factorSlopes.GetValueOrDefault(owner) ?? new double[operands[owner].Length];
                    factorSlopes[owner][entry.Place] += slopes[slot];
                    continue;
                case CholeskyFactor factor:
                    double[] byEntry = factor.Backward(OperandsAt(slot), factorSlopes[slot]);
                    foreach ((int operand, double slope) in operands[slot].Zip(byEntry))
                    {
                        slopes[operand] += slope;
                    }

                    continue;
            }

            for (int k = 0; k < operands[slot].Length && slopes[slot] != 0; k++)
            {
                slopes[operands[slot][k]] += slopes[slot] * PartialsAt(slot)[k];
            }

            if (tape.NodeAt(slot) is Symbol symbol)
            {
                yield return (symbol, slopes[slot]);
            }
        }
    }

    /// <summary>A function is known by its formula alone, so its slope is a central difference.</summary>
    private static double Slope(Node function, double[] at, int k, double value, double longest)
    {
        double x = at[k], slope = double.NaN;
        for (double step = x == 0 ? longest : RelativeStep * Math.Abs(x); ; step *= Growth)
        {
            at[k] = x + step;
            double above = function.Evaluate(at);
            at[k] = x - step;
            double rise = above - function.Evaluate(at);
            at[k] = x;
            slope = double.IsFinite(rise) ? rise / (2 * step) : slope;
            if (!(Math.Abs(rise) < Resolved * Math.Abs(value)) || step >= longest)
            {
                return slope;
            }
        }
    }

    private double[] OperandsAt(int slot) => Array.ConvertAll(operands[slot], operand => tape[operand]);

    private double[] PartialsAt(int slot) => partials[slot] ??= Partials(tape.NodeAt(slot), OperandsAt(slot), tape[slot]);

    private static double[] Partials(Node node, double[] at, double value)
    {
        double longest = RelativeStep * Math.Max(1, Vectors.MaxAbs(at));
        return node switch
        {
            WeightedSum sum => [.. at.Select((_, k) => sum.Weight(k))],
            Product => [at[1], at[0]],
            _ => [.. Enumerable.Range(0, at.Length).Select(k => Slope(node, at, k, value, longest))],
        };
    }
}
