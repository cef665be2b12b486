using Dikin.Modeling;
using Dikin.Problems;

namespace Dikin.Tests.Modeling;

internal static class Answers
{
    /// <summary>
    /// On a curved objective, a gap of 1e-8 leaves the point and its multipliers uncertain by the square root of that.
    /// </summary>
    public const double OfObjective = 1e-6, OfPoint = 5e-4;

    public static void AssertOptimum(this Model model, double expected)
    {
        Assert.That(model.Solve(), Is.EqualTo(Status.Optimal));
        Assert.That(model.Objective, Is.EqualTo(expected).Within(OfObjective * (1 + Math.Abs(expected))));
    }

    public static void AssertNear(object actual, object expected) => Assert.That(actual, Is.EqualTo(expected).Within(OfPoint));

    public static void AssertRefused<TException>(Action action, string words)
        where TException : Exception => Assert.That(action, Throws.InstanceOf<TException>().With.Message.Contains(words));
}
