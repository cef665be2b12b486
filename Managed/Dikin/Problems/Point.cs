namespace Dikin.Problems;

/// <summary>Primal and dual values for one problem: a solution, a certificate or a direction.</summary>
internal class Point(int variables, int rows)
{
    public double[] X { get; } = new double[variables];

    public double[] S { get; } = new double[rows];

    public double[] Z { get; } = new double[rows];

    public void CopyFrom(Point other)
    {
        other.X.CopyTo(X, 0);
        other.S.CopyTo(S, 0);
        other.Z.CopyTo(Z, 0);
    }
}
