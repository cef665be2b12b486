using System.Text;
using Dikin.Problems;

namespace Dikin.Perf.Peers;

/// <summary>
/// CSDP with its default settings, whose tolerances are those of the race. Its primal is the dual of the standard form.
/// </summary>
internal sealed unsafe class Csdp(Problem problem) : IEntrant
{
    private readonly PeerLibrary library = new("libsdp.so.0", "apt install coinor-csdp");
    private readonly Scratch scratch = Scratch.WithSdpaFile(problem);

    public Outcome Run(Meter meter)
    {
        Data data;
        fixed (byte* file = Encoding.UTF8.GetBytes(scratch[Scratch.SdpaFile] + "\0"))
        {
            if (((delegate* unmanaged<byte*, int*, int*, Blocks*, nint*, nint*, int, int>)library["read_prob"])(
                file, &data.Order, &data.Count, &data.C, &data.A, &data.Constraints, 0) != 0)
            {
                return Outcome.Failure(Status.InvalidData);
            }
        }

        Data* d = &data;
        int code = meter.Measure(() =>
        {
            ((delegate* unmanaged<int, int, Blocks, nint, nint, Blocks*, nint*, Blocks*, void>)library["initsoln"])(
                d->Order, d->Count, d->C, d->A, d->Constraints, &d->X, &d->Y, &d->Z);
            return ((delegate* unmanaged<int, int, Blocks, nint, nint, double, Blocks*, nint*, Blocks*, double*, double*, int>)
                library["easy_sdp"])(
                    d->Order, d->Count, d->C, d->A, d->Constraints, 0, &d->X, &d->Y, &d->Z, &d->Primal, &d->Dual);
        });
        ((delegate* unmanaged<int, int, Blocks, nint, nint, Blocks, nint, Blocks, void>)library["free_prob"])(
            d->Order, d->Count, d->C, d->A, d->Constraints, d->X, d->Y, d->Z);
        Status claim = code switch { 1 => Status.DualInfeasible, 2 => Status.PrimalInfeasible, _ => Status.Optimal };
        return meter.Stamp(new Outcome(claim, d->Dual, 0));
    }

    public void Dispose() => scratch.Dispose();

    private readonly record struct Blocks(int Count, nint Items);

    private struct Data
    {
        public int Order, Count;
        public Blocks C, X, Z;
        public nint A, Constraints, Y;
        public double Primal, Dual;
    }
}
