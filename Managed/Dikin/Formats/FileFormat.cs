namespace Dikin.Formats;

/// <summary>The kinds of problem file.</summary>
public enum FileFormat
{
    /// <summary>MPS, free or fixed, with the quadratic sections that make it QPS.</summary>
    Mps,

    /// <summary>The SDPA sparse format for semidefinite programs.</summary>
    Sdpa,

    /// <summary>The Conic Benchmark Format, versions 1 to 4.</summary>
    Cbf,

    /// <summary>The LP format of CPLEX, with quadratic terms.</summary>
    Lp,
}
