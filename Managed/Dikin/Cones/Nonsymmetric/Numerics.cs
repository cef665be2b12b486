namespace Dikin.Cones;

/// <summary>Elementary functions that keep their digits near zero, which the framework's versions do not.</summary>
internal static class Numerics
{
    /// <summary>log(1 + x). The quotient cancels the rounding error of the sum.</summary>
    public static double Log1p(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>exp(x) - 1.</summary>
    public static double Expm1(double x) => Math.Abs(x) < 1e-4 ? x * (1 + (x * (0.5 + (x / 6)))) : Math.Exp(x) - 1;
}
