using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Sparse;

namespace Dikin.Cluster.Tests;

/// <summary>What travels, and what a worker does with a message that is wrong.</summary>
public sealed class MessageTests : IDisposable
{
    private static readonly Dictionary<string, Cone> NoCones = [];
    private static readonly ModelMessage Sound = ModelMessage.Of(Problems.Disc, new Settings(), NoCones);
    private static readonly ChunkMessage Radius2 = new([1], [2], [2.0]);

    private readonly WorkerService worker = new(FakeCluster.SharedSerializer, new ClusterSettings(), threads: 1);
    private readonly Guid batch = Guid.NewGuid();

    public void Dispose() => worker.Dispose();

    [Test]
    public void EveryBuiltInConeAndEverySettingArrives()
    {
        Cone[] cones =
        [
            new ZeroCone(2), new NonnegativeCone(3), new SecondOrderCone(4), new RotatedSecondOrderCone(5), new OneNormCone(3),
            new InfinityNormCone(4), new ExponentialCone(), new DualExponentialCone(), new SemidefiniteCone(3),
            new CopositiveCone(2), new PowerCone([1, 3], 2), new DualPowerCone([1, 1, 2]),
        ];
        int rows = cones.Sum(cone => cone.Dimension);
        var settings = new Settings
        {
            Tolerance = 1e-3,
            MaxIterations = 7,
            TimeLimit = TimeSpan.FromSeconds(3),
            MaxMembershipCalls = 12_345,
            Method = Method.ShortStep,
            ShortStep = ShortStepRule.Structured,
            Backend = Dense.Backend.Managed,
            SampledBarrier = true,
            SamplingErrors = new DerivativeErrors(0.1, 0.2),
            FixedSample = 5000,
            Seed = 9,
        };
        ModelMessage sent =
            ModelMessage.Of(new Problem([1], SparseMatrix.Zero(rows, 1), new double[rows], cones), settings, NoCones);
        ModelMessage arrived = FakeCluster.SharedSerializer.Deserialize<ModelMessage>(Bytes(sent))!;

        IReadOnlyList<Cone> rebuilt = arrived.ToProblem(NoCones).Cones;
        Assert.That(rebuilt.Select(Describe), Is.EqualTo(cones.Select(Describe)));
        Assert.That(arrived.Settings.ToSettings(), Is.EqualTo(settings));

        static string Describe(Cone cone) => $"{cone.GetType().Name} {cone.Dimension} " + string.Join(
            ' ', cone switch
            {
                PowerCone power => power.Weights.ToArray(),
                DualPowerCone power => power.Weights.ToArray(),
                _ => []
            });
    }

    /// <summary>The file has a model, a chunk and a reply of version 1, one to a line.</summary>
    [Test]
    public async Task ThePinnedMessagesAreStillUnderstood()
    {
        byte[][] lines =
            [.. File.ReadLines(Path.Join(AppContext.BaseDirectory, "Samples/messages-1.hex")).Select(Convert.FromHexString)];
        await LoadAsync(lines[0]);
        Reply now = await SolveAsync(FakeCluster.SharedSerializer.Deserialize<ChunkMessage>(lines[1])!);
        var layout = new AnswerLayout(2, 3, SolutionParts.All);
        foreach (Reply reply in new[] { now, FakeCluster.SharedSerializer.Deserialize<Reply>(lines[2])! })
        {
            ClusterResult result = layout.Read(reply.Answers!, 0, 0);
            Problems.AssertDiscs([result], [0]);
            Assert.That(result.Solution.X.ToArray(), Is.EqualTo(new[] { 1.2, 1.6 }).Within(1e-6));
        }
    }

    [TestCase(0, "q[0] is NaN")]
    [TestCase(1, "outside")]
    [TestCase(2, "falls from")]
    [TestCase(3, "dimensions add up to")]
    [TestCase(4, "convex")]
    [TestCase(5, "Tolerance is")]
    [TestCase(6, "version 1")]
    [TestCase(7, "no cone of the kind 'round'")]
    [TestCase(8, "is missing")]
    public async Task AnUnsoundModelIsRefusedWithItsCause(int flaw, string cause)
    {
        ModelMessage[] flawed =
        [
            Sound with { Q = [double.NaN, 1] },
            Sound with { A = Sound.A with { Indices = [1, 3] } },
            Sound with { A = Sound.A with { Starts = [0, 5, 2] } },
            Sound with { Cones = [new("semidefinite", 40_000)] },
            Sound with { P = new([0, 1, 1], [0], [-1]) },
            Sound with { Settings = Sound.Settings with { Tolerance = 2 } },
            Sound with { Version = 2 },
            Sound with { Cones = [new("round", 3)] },
            Sound with { A = null! },
        ];
        Reply reply = await LoadAsync(Bytes(flawed[flaw]));
        Assert.That(reply.Kind, Is.EqualTo(ReplyKind.Refused));
        Assert.That(reply.Reason, Does.Contain(cause));
    }

    [Test]
    public async Task DamagedModelsLeaveTheWorkerInService()
    {
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            byte[] bytes = Bytes(Sound);
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            refused += (await LoadAsync(bytes)).Kind == ReplyKind.Refused ? 1 : 0;
            await worker.CloseAsync(batch);
        }

        await LoadAsync(Bytes(Sound));
        Assert.That((await SolveAsync(Radius2)).Answers!.Figures[0].Objective, Is.EqualTo(-10).Within(1e-6));
        Assert.That(refused, Is.GreaterThan(50));
    }

    [Test]
    public async Task TheLimitsAreHeld()
    {
        Assert.That((await worker.LoadAsync(batch, Limits.ModelBytes + 1, 0, [])).Kind, Is.EqualTo(ReplyKind.Refused));
        Assert.That(
            (await worker.LoadAsync(batch, Limits.ModelBytes, 0, new byte[Limits.PieceBytes + 1])).Kind,
                Is.EqualTo(ReplyKind.Refused));
        await LoadAsync(Bytes(Sound));
        Assert.That((await worker.SolveAsync(batch, slot: 2, 1, Radius2)).Reason, Does.Contain("2 chunks at a time"));

        ChunkMessage[] flawed =
            [new([1], [7], [1]), new([1], [-1], [1]), new([2, 1], [0], [1]), new([], [], []), new(new int[9999], [], [])];
        for (int k = 0; k < flawed.Length; k++)
        {
            Assert.That((await SolveAsync(flawed[k], ticket: k + 1)).Reason, Does.Contain("does not fit"));
        }

        Assert.That(() => new AnswerLayout(Limits.ScenarioNumbers, 1, SolutionParts.All), Throws.TypeOf<NotSupportedException>());
    }

    private static byte[] Bytes<T>(T message) => FakeCluster.SharedSerializer.SerializeToArray(message);

    private static async Task<Reply> UntilDoneAsync(Func<Task<Reply>> call) =>
        await call() is { Kind: not ReplyKind.Pending } reply ? reply : await UntilDoneAsync(call);

    private Task<Reply> LoadAsync(byte[] model) => UntilDoneAsync(() => worker.LoadAsync(batch, model.Length, 0, model));

    private Task<Reply> SolveAsync(ChunkMessage chunk, long ticket = 1) =>
        UntilDoneAsync(() => worker.SolveAsync(batch, 0, ticket, chunk));
}
