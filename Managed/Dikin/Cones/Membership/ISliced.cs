using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>A cone that is known by a test, and can be modelled by cuts on a bounded slice of it.</summary>
internal interface ISliced
{
    /// <summary>The calls that the constructor spent on a survey, which count towards every solve.</summary>
    long SurveyCalls { get; }

    /// <summary>The slice for one solve, and a first model of it; null if cuts cannot enclose it.</summary>
    /// <param name="spend">Told of the calls before they are made. It may throw to prevent them.</param>
    (Slice Slice, Outline Outline)? Survey(Action<int> spend);

    /// <summary>The test's <see cref="Flicker"/>, for a cone that cuts cannot enclose.</summary>
    double MeasureNoise(Action<int> spend);
}
