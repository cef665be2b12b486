using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>A point of the homogeneous embedding, or a direction in it.</summary>
internal sealed class Iterate(int variables, int rows) : Point(variables, rows)
{
    public double Tau { get; set; }

    public double Kappa { get; set; }

    public void CopyFrom(Iterate other)
    {
        base.CopyFrom(other);
        (Tau, Kappa) = (other.Tau, other.Kappa);
    }

    /// <summary>Becomes origin + step·direction; either may be this one.</summary>
    public void SetToStep(Iterate origin, double step, Iterate direction)
    {
        Vectors.AddScaled(step, direction.X, origin.X, X);
        Vectors.AddScaled(step, direction.S, origin.S, S);
        Vectors.AddScaled(step, direction.Z, origin.Z, Z);
        (Tau, Kappa) = (origin.Tau + (step * direction.Tau), origin.Kappa + (step * direction.Kappa));
    }
}
