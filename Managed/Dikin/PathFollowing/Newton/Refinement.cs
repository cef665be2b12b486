using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.PathFollowing;

/// <summary>
/// Removes from a direction what regularization and rounding left in the two linear rows, by generalized conjugate residuals
/// with the factorization as preconditioner. Unlike plain refinement this converges when a few eigenvalues lie below the
/// regularization. Each error is weighted by its variable, as that is how it reaches the gap.
/// </summary>
internal sealed class Refinement
{
    /// <summary>A solver that may not allocate holds room for all its corrections, and so gets fewer.</summary>
    private const int MostCorrections = 24, MostReserved = 12;

    /// <summary>
    /// The slow corrections in a row that end the search. A degenerate Schur complement has many eigenvalues below its rounding,
    /// each of which takes one, and no retuning can help it.
    /// </summary>
    private const int MostSlow = 3, MostSlowWithSchur = 10;

    /// <summary>Errors under these shares of the residuals and of μ do not slow the method.</summary>
    private const double ResidualShare = 1e-3, MuShare = 1e-4;

    /// <summary>How much the error may grow from one solve to the next, and from one factorization to the next.</summary>
    private const double Margin = 10, Growth = 100, LeastForecast = 1e-7;

    private readonly Embedding embedding;
    private readonly NewtonSystem system;
    private readonly int variables, patience;

    /// <summary>Over the columns and then the rows. The weight is zero in rows that hold by construction.</summary>
    private readonly double[] weights, residual, error;

    private readonly List<(Iterate Direction, double[] Image)> corrections = [];
    private readonly double[] imageNorms;
    private readonly bool hasRows;
    private bool isWeighed;
    private double harmless;

    /// <summary>A cautious guess at the next solve's error, in units of what is harmless.</summary>
    private double forecast = 1;

    public Refinement(Embedding embedding, NewtonSystem system)
    {
        (this.embedding, this.system, variables) = (embedding, system, embedding.Problem.Variables);
        patience = embedding.Blocks.Any(block => block is SchurBlock) ? MostSlowWithSchur : MostSlow;
        hasRows = embedding.Blocks.Any(block => block is DiagonalBlock);
        int length = variables + (hasRows ? embedding.Problem.Rows : 0);
        (weights, residual, error) = (new double[length], new double[length], new double[length]);
        imageNorms = new double[embedding.Context.IsReused ? MostReserved : MostCorrections];
        if (embedding.Context.IsReused)
        {
            // Otherwise these are allocated on first need.
            Correction(MostReserved - 1);
        }
    }

    /// <summary>What the last refinement left, in units of what is harmless.</summary>
    public double Error { get; private set; }

    /// <summary>A factor on what counts as harmless, for methods whose theory assumes exact steps.</summary>
    public double Leniency { get; set; } = 1;

    public void Reset() => (Error, forecast) = (0, 1);

    /// <summary>Takes note of a new factorization.</summary>
    public void Prepare() => (isWeighed, forecast) = (false, Math.Min(1, forecast * Growth));

    public void Refine(double eta, Iterate direction)
    {
        // Measuring costs as much as a small solve, and the early solves are accurate by a wide margin.
        if (forecast < 1)
        {
            return;
        }

        if (!isWeighed)
        {
            Weigh();
        }

        Image(direction, error);
        Vectors.AddScaled(eta, residual, error);
        double size = Vectors.Norm(error);
        forecast = Math.Max(size / harmless, LeastForecast) * Margin;
        Error = Reduce(size, direction) / harmless;
    }

    private void Weigh()
    {
        isWeighed = true;

        // As τ falls to 0, one side vanishes with it, yet its rows are the ones that the certificate must satisfy.
        Iterate point = embedding.Point;
        double floor = Math.Max(point.Tau, point.Kappa);
        for (int j = 0; j < variables; j++)
        {
            weights[j] = Math.Abs(point.X[j]) + floor;
        }

        foreach (ConeBlock block in embedding.Blocks)
        {
            for (int i = block.Offset, end = block is DiagonalBlock ? i + block.Dimension : i; i < end; i++)
            {
                weights[variables + i] = Math.Abs(point.Z[i]) + floor;
            }
        }

        embedding.ResidualX.CopyTo(residual, 0);
        embedding.ResidualZ.AsSpan(0, residual.Length - variables).CopyTo(residual.AsSpan(variables));
        Vectors.Multiply(weights, residual, residual);
        harmless = Leniency * ((ResidualShare * Vectors.Norm(residual)) + (MuShare * embedding.Mu));
    }

    /// <summary>
    /// Corrects the direction until its error, of the given size, is harmless or stops falling. Returns what is left.
    /// </summary>
    private double Reduce(double size, Iterate direction)
    {
        Func<bool> shouldStop = embedding.Context.ShouldStop;
        for (int k = 0, slow = 0; k < imageNorms.Length && size > harmless && slow < patience && !shouldStop(); k++)
        {
            (Iterate correction, double[] image) = Correction(k);
            Passes.Run(variables, new Unweighing(error, weights, 0, correction.X));
            Passes.Run(error.Length - variables, new Unweighing(error, weights, variables, correction.Z));
            correction.Z.AsSpan(error.Length - variables).Clear();
            system.Correct(correction);
            Image(correction, image);
            for (int earlier = 0; earlier < k; earlier++)
            {
                double overlap = Vectors.Dot(image, corrections[earlier].Image) / imageNorms[earlier];
                Vectors.AddScaled(-overlap, corrections[earlier].Image, image);
                correction.SetToStep(correction, -overlap, corrections[earlier].Direction);
            }

            imageNorms[k] = Vectors.Dot(image, image);
            double step = Vectors.Dot(image, error) / imageNorms[k], before = size;
            if (!double.IsFinite(step))
            {
                break;
            }

            direction.SetToStep(direction, -step, correction);
            Vectors.AddScaled(-step, image, error);
            size = Vectors.Norm(error);
            slow = size > 0.8 * before ? slow + 1 : 0;
        }

        return size;
    }

    private void Image(Iterate direction, double[] image)
    {
        system.Apply(direction, image.AsSpan(0, variables), image.AsSpan(variables));
        Vectors.Multiply(weights, image, image);
    }

    private (Iterate Direction, double[] Image) Correction(int k)
    {
        while (corrections.Count <= k)
        {
            corrections.Add((embedding.NewIterate(), new double[error.Length]));
        }

        return corrections[k];
    }

    private readonly struct Unweighing(double[] errors, double[] weights, int offset, double[] result) : IPass
    {
        public void Run(int from, int to)
        {
            for (int i = from; i < to; i++)
            {
                result[i] = weights[offset + i] > 0 ? errors[offset + i] / weights[offset + i] : 0;
            }
        }
    }
}
