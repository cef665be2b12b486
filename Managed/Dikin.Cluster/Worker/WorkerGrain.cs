using Orleans.Concurrency;
using Orleans.Placement;

namespace Dikin.Cluster;

/// <summary>A door to one silo's <see cref="WorkerService"/>. It has no state, so Orleans may drop it at any time.</summary>
[Reentrant, RandomPlacement, GrainType("dikin-worker")]
internal sealed class WorkerGrain(WorkerService service, ILocalSiloDetails silo) : Grain, IWorkerGrain
{
    private bool IsAtHome =>
        this.GetPrimaryKey(out string? address) != Guid.Empty && address == silo.SiloAddress.ToParsableString();

    public Task<Reply> LoadAsync(Guid batch, int length, int offset, byte[] piece) =>
        IsAtHome ? service.LoadAsync(batch, length, offset, piece) : TurnAway();

    public Task<Reply> SolveAsync(Guid batch, int slot, long ticket, ChunkMessage? chunk) =>
        IsAtHome ? service.SolveAsync(batch, slot, ticket, chunk) : TurnAway();

    public Task CloseAsync(Guid batch)
    {
        DeactivateOnIdle();
        return service.CloseAsync(batch);
    }

    private Task<Reply> TurnAway()
    {
        DeactivateOnIdle();
        return Task.FromResult(new Reply(ReplyKind.Misplaced));
    }
}
