using Dikin.Tests.Architecture.Sample.Cones;

namespace Dikin.Tests.Architecture.Sample.Dense;

// Each of these but the first reaches up a floor in one way only, to show that the check sees that way.
internal static class Lower
{
    public static int Value() => 1;
}

internal sealed class ByBase : Upper;

internal static class BySignature
{
    public static bool IsMissing(List<Upper[]>? items) => items is null;
}

internal static class ByCall
{
    public static int Value() => Upper.Value();
}

internal static class ByLambda
{
    public static Func<object> Factory() => () => new Upper();
}

internal static class ByTypeArgument
{
    public static object Empty() => Enumerable.Empty<Upper>();
}
