namespace Dikin.Saddle;

/// <summary>How to follow the saddle points of t·f(x, y) + F(x) - G(y) as t grows, where F and G are the barriers.</summary>
/// <remarks>All but <see cref="LongStep"/> have a proven bound on their steps, and no limit on them unless one is set.</remarks>
public enum StepRule
{
    /// <summary>Long steps that adapt to the problem. The fastest by far.</summary>
    LongStep,

    /// <summary>Nemirovski's Basic path-following method: raise t a little, then run the Saddle Newton method.</summary>
    Basic,

    /// <summary>Nemirovski's Saddle Newton method from the given point, and again after each tenfold rise of t.</summary>
    SaddleNewton,

    /// <summary>Nemirovski's scheme (S): maximize over y exactly, and take damped Newton steps in x.</summary>
    Reduced,

    /// <summary>Halldórsson and Tütüncü's method: raise t very little, then take one full Newton step.</summary>
    ShortStep,
}
