namespace Dikin.Sampling;

/// <summary>Watches a gap that should halve every so often.</summary>
internal struct Halving(int patience)
{
    private double mark = double.PositiveInfinity;
    private int waited;

    /// <summary>Takes the latest gap. True if it has not halved within the patience.</summary>
    public bool IsStalled(double gap)
    {
        (mark, waited) = gap < mark / 2 ? (gap, 0) : (mark, waited + 1);
        return waited > patience;
    }
}
