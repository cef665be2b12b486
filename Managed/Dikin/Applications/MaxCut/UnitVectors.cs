using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Applications;

/// <summary>A point of the semidefinite relaxation in factored form: one vector for each variable, stored side by side.</summary>
internal sealed class UnitVectors(int rank, int count)
{
    public double[] Data { get; } = new double[checked(rank * count)];

    public int Rank => rank;

    public MatrixView Matrix => new(Data, rank, count);

    public Span<double> this[int index] => Data.AsSpan(index * rank, rank);

    /// <summary>Gives every vector length 1; one without a direction gets the first axis.</summary>
    public void Normalize()
    {
        for (int i = 0; i < count; i++)
        {
            Span<double> vector = this[i];
            if (Vectors.Norm(vector) is double norm && double.IsNormal(norm))
            {
                Vectors.Scale(1 / norm, vector, vector);
            }
            else
            {
                vector.Clear();
                vector[0] = 1;
            }
        }
    }

    /// <summary>Σⱼ Aᵢⱼ⟨vᵢ, vⱼ⟩ for each i. Their sum is the point's value, and at an optimum they solve the dual.</summary>
    public double[] RowValues(SparseMatrix a)
    {
        var values = new double[count];
        for (int i = 0; i < count; i++)
        {
            for (int p = a.Starts[i]; p < a.Starts[i + 1]; p++)
            {
                values[i] += a.Entries[p] * Vectors.Dot(this[i], this[a.Indices[p]]);
            }
        }

        return values;
    }
}
