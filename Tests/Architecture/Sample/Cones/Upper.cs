using Dikin.Tests.Architecture.Sample.Dense;

namespace Dikin.Tests.Architecture.Sample.Cones;

internal class Upper
{
    public static int Value() => Lower.Value();
}
