using System.Runtime.Intrinsics;

namespace Dikin.Dense;

/// <summary>A vector width; its value is the number of doubles.</summary>
internal enum SimdWidth
{
    Best = 0,
    Bits128 = 2,
    Bits256 = 4,
    Bits512 = 8,
}

/// <summary>Work written once for every width. Its arguments and results are the fields of a (ref) struct.</summary>
internal interface ISimdKernel
{
    void Run<TSimd, TVector>()
        where TSimd : struct, ISimd<TVector>
        where TVector : unmanaged;
}

internal static class Simd
{
    public static SimdWidth Best =>
        Vector512.IsHardwareAccelerated ? SimdWidth.Bits512 : Vector256.IsHardwareAccelerated ? SimdWidth.Bits256 : SimdWidth.Bits128;

    public static void Run<TKernel>(ref TKernel kernel, SimdWidth width = SimdWidth.Best)
        where TKernel : ISimdKernel, allows ref struct
    {
        switch (width == SimdWidth.Best ? Best : width)
        {
            case SimdWidth.Bits512:
                kernel.Run<Simd512, Vector512<double>>();
                break;
            case SimdWidth.Bits256:
                kernel.Run<Simd256, Vector256<double>>();
                break;
            default:
                kernel.Run<Simd128, Vector128<double>>();
                break;
        }
    }
}
