using Dikin.Cones;
using Dikin.Formats;

namespace Dikin.Cluster;

/// <summary>A built-in cone by its kind and size, or a cone of the user's by the name under which it is registered.</summary>
[GenerateSerializer, Immutable, Alias("cone")]
internal readonly record struct ConeMessage(string Kind, int Size, double[]? Weights = null, string? Name = null)
{
    public static ConeMessage Of(Cone cone, IReadOnlyDictionary<string, Cone> registered) => cone switch
    {
        ZeroCone => new("zero", cone.Dimension),
        NonnegativeCone => new("nonnegative", cone.Dimension),
        SecondOrderCone => new("second-order", cone.Dimension),
        RotatedSecondOrderCone => new("rotated", cone.Dimension),
        OneNormCone => new("one-norm", cone.Dimension),
        InfinityNormCone => new("infinity-norm", cone.Dimension),
        ExponentialCone => new("exponential", cone.Dimension),
        DualExponentialCone => new("dual-exponential", cone.Dimension),
        SemidefiniteCone matrix => new("semidefinite", matrix.Order),
        CopositiveCone matrix => new("copositive", matrix.Order),
        PowerCone power => new("power", power.NormDimension, power.Weights.ToArray()),
        DualPowerCone power => new("dual-power", power.NormDimension, power.Weights.ToArray()),
        _ => new("registered", cone.Dimension, Name: registered.FirstOrDefault(pair => pair.Value == cone).Key
            ?? throw new NotSupportedException(
                $"A {cone.GetType().Name} is made from your code, which cannot be sent to a worker. Register it under one name "
                + "in ClusterSettings.Cones, both here and in the host of each worker.")),
    };

    public Cone ToCone(IReadOnlyDictionary<string, Cone> registered) => Kind switch
    {
        "zero" => new ZeroCone(Size),
        "nonnegative" => new NonnegativeCone(Size),
        "second-order" => new SecondOrderCone(Size),
        "rotated" => new RotatedSecondOrderCone(Size),
        "one-norm" => new OneNormCone(Size),
        "infinity-norm" => new InfinityNormCone(Size),
        "exponential" => new ExponentialCone(),
        "dual-exponential" => new DualExponentialCone(),
        "semidefinite" => new SemidefiniteCone(Size),
        "copositive" => new CopositiveCone(Size),
        "power" => new PowerCone(Weights, Size),
        "dual-power" => new DualPowerCone(Weights, Size),
        "registered" => registered.GetValueOrDefault(Name ?? "") switch
        {
            null => throw new NotSupportedException(
                $"Its host has not registered the cone {LineReader.Quote(Name)} in ClusterSettings.Cones."),
            var cone when cone.Dimension != Size => throw new NotSupportedException(
                $"Its cone {LineReader.Quote(Name)} has dimension {cone.Dimension}, but the client's has {Size}."),
            var cone => cone,
        },
        _ => throw new NotSupportedException($"It knows no cone of the kind {LineReader.Quote(Kind)}."),
    };
}
