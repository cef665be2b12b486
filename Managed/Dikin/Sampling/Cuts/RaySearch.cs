namespace Dikin.Sampling;

/// <summary>
/// Brackets the excess e = γ - 1 of one point, where γ is the slice's gauge about the origin of the rays. A trial e asks the test
/// about the point shrunk towards the origin by 1 + e. The search gallops from a guess, and then bisects or interpolates.
/// </summary>
/// <param name="guess">The first trial.</param>
/// <param name="spread">How far from the guess the excess is likely to be.</param>
/// <param name="resolution">The width at which the bracket is closed.</param>
/// <param name="share">The bracket is also closed once its width is this share of its distance from the guess.</param>
internal sealed class RaySearch(double guess, double spread, double resolution, double share = 0)
{
    /// <summary>Enough to cross the range of a gauge and bisect to the last digit. Only a faulty test needs more.</summary>
    private const int MostTrials = 200;

    /// <summary>A value or a plane guides this many trials, after which it is not helping.</summary>
    private const int GuidedTrials = 12;

    private const double Gallop = 4;

    private readonly double start = guess;
    private double stride = Math.Max(spread, 1e-16), refusedValue = double.NaN, acceptedValue = double.NaN;
    private int trials;

    /// <summary>The excess is at least this. A bound that is known beforehand spares the calls that would find it.</summary>
    public double Refused { get; set; } = double.NegativeInfinity;

    /// <summary>The excess is at most this.</summary>
    public double Accepted { get; private set; } = double.PositiveInfinity;

    public double Trial { get; private set; } = guess;

    /// <summary>The plane that gave <see cref="Refused"/>, if the test gives planes.</summary>
    public Cut? Plane { get; private set; }

    /// <summary>Whether an accepted point needs no boundary, so that its excess counts as 0.</summary>
    public bool StopsInside { get; init; }

    public bool IsOpen { get; private set; } = true;

    /// <summary>Takes the answer to the trial, with the test's function there if it has one.</summary>
    public void Record(bool accepted, double value = double.NaN)
    {
        if (accepted)
        {
            (Accepted, acceptedValue) = (Trial, value);
            Refused = StopsInside && Trial <= 0 ? Trial : Refused;
        }
        else
        {
            (Refused, refusedValue) = (Trial, value);
        }

        Advance(isDeep: false);
    }

    /// <summary>Takes a refusal whose plane shows that the excess is at least the given one.</summary>
    public void Record(Cut plane, double least)
    {
        Plane = plane;
        Refused = Math.Max(Trial, least);
        Advance(isDeep: least > Trial + (Width / 2));
    }

    private double Width => Math.Max(resolution, double.IsFinite(Refused) ? share * Math.Abs(Refused - start) : 0);

    private void Advance(bool isDeep)
    {
        // A trial just short of the width from one end closes the bracket if the guide was right.
        double near = 0.9 * Width, gap = Accepted - Refused;
        bool isGuided = ++trials <= GuidedTrials;
        double crossing = Refused + (gap * refusedValue / (refusedValue - acceptedValue));
        if (double.IsFinite(gap) && (gap <= Width || trials >= MostTrials))
        {
            IsOpen = false;
            return;
        }

        Trial = isGuided && isDeep ? Refused + near
            : double.IsInfinity(Accepted) ? Refused + stride
            : double.IsInfinity(Refused) ? Math.Max(Accepted - stride, (Accepted - 1) / 2)
            : isGuided && double.IsFinite(crossing) ? Math.Min(Math.Max(crossing, Refused + near), Accepted - near)
            : Refused + (gap / 2);
        stride *= double.IsFinite(gap) || trials > 1 ? Gallop : 2;
        Trial = double.IsFinite(gap) && !(Trial > Refused && Trial < Accepted) ? Refused + (gap / 2) : Trial;
        IsOpen = trials < MostTrials && Trial > -1 && (!double.IsFinite(gap) || (Trial > Refused && Trial < Accepted));
    }
}
