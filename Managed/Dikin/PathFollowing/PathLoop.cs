namespace Dikin.PathFollowing;

/// <summary>Follows the central path from the embedding's point until the stopping rules end the run.</summary>
internal sealed class PathLoop(Stepper stepper, StoppingRules rules, Action<Assessment, double> report)
{
    /// <summary>The total over all runs of one solve.</summary>
    public int Iterations { get; set; }

    /// <param name="hasStarted">False if the stepper found no starting point.</param>
    /// <param name="watch">What may end the run early, in favour of a better form of the problem.</param>
    public void Run(bool hasStarted, FaceWatch? watch = null)
    {
        for (double step = 0; hasStarted; Iterations++)
        {
            Assessment state = rules.Assess();
            report(state, step);
            if (rules.TryStop(state, Iterations))
            {
                return;
            }

            step = watch?.Fires(state) == true ? 0 : stepper.Step();
            if (step == 0)
            {
                break;
            }
        }

        rules.Settle(Iterations);
    }
}
