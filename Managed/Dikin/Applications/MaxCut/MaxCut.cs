using Dikin.Sparse;

namespace Dikin.Applications;

/// <summary>Splits a graph's vertices in two so that the edges between the sides weigh as much as can be found.</summary>
public static class MaxCut
{
    /// <summary>The objective is the weight of the cut, and the bound is the value of the semidefinite relaxation.</summary>
    /// <param name="vertices">The number of vertices.</param>
    /// <param name="edges">
    /// Each edge once, with its ends counted from 0. Weights may have either sign; repeated edges add up.
    /// </param>
    /// <param name="settings">The route, the limits and the seed.</param>
    /// <param name="cancellation">Stops the solve with the best cut and bound so far.</param>
    /// <exception cref="ArgumentException">An end is not a vertex, or a weight is not finite.</exception>
    public static BooleanSolution Solve(
        int vertices,
        IEnumerable<(int From, int To, double Weight)> edges,
        RouteSettings? settings = null,
        CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(vertices);
        ArgumentNullException.ThrowIfNull(edges);

        // The cut of the signs x weighs Σ w(xᵢ - xⱼ)²/4.
        var laplacian = new TripletList();
        foreach ((int i, int j, double weight) in edges)
        {
            if ((uint)i >= vertices || (uint)j >= vertices || !double.IsFinite(weight))
            {
                throw new ArgumentException(
                    $"Edge ({i}, {j}) of weight {weight} needs a finite weight, and ends from 0 to {vertices - 1}.");
            }

            if (i != j)
            {
                laplacian.Add(i, i, weight / 4);
                laplacian.Add(j, j, weight / 4);
                laplacian.Add(i, j, -weight / 4);
                laplacian.Add(j, i, -weight / 4);
            }
        }

        return BooleanQuadratic.Solve(laplacian.ToMatrix(vertices, vertices), settings, cancellation);
    }
}
