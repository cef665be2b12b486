namespace Dikin.Dense;

/// <summary>Who does the dense linear algebra.</summary>
public enum Backend
{
    /// <summary>Intel MKL where it is present, suits the processor and has a large matrix; otherwise managed.</summary>
    Auto,

    /// <summary>Dikin's own SIMD kernels, which need nothing installed.</summary>
    Managed,

    /// <summary>Intel MKL. It is an error if it cannot be loaded.</summary>
    Mkl,

    /// <summary>OpenBLAS. It is an error if it cannot be loaded.</summary>
    OpenBlas,
}
