using System.Globalization;
using System.IO.Pipelines;
using System.Text;
using Dikin.Cli;
using Dikin.Cluster.Cli;
using Dikin.Cones;
using Dikin.Problems;

namespace Dikin.Cluster.Tests;

/// <summary>Real workers in processes of their own, on loopback. Tests wait for events, never for a time.</summary>
public sealed class ProcessTests : IDisposable
{
    private const string RedisVariable = "DIKIN_TEST_REDIS";

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;
    private readonly int port = WorkerProcess.FreePort();

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Test]
    public async Task ABatchOutlivesAKilledWorkerAndUsesANewOne([Values] bool withRedis)
    {
        string? redis = Environment.GetEnvironmentVariable(RedisVariable);
        if (withRedis && redis is null)
        {
            Assert.Ignore($"This needs a Redis server; start one and set {RedisVariable}=127.0.0.1:PORT.");
        }

        string[] cluster =
            ["--port", $"{port}", "--probe-interval", "2", "--redis", withRedis ? redis! : "", "--cluster", $"{Guid.NewGuid()}"];
        WorkerProcess Start() => new(typeof(ClusterTool), ["worker", "--threads", "1", .. cluster]);
        using WorkerProcess one = Start(), other = Start();
        string[] addresses = await Task.WhenAll(one.ReadyAsync(), other.ReadyAsync());

        // Without Redis the worker on the first port keeps the list of workers, so only with Redis may that one die.
        int victim = addresses[0].EndsWith($":{port}", StringComparison.Ordinal) == withRedis ? 0 : 1;
        string[] Batch(string results) =>
            ["batch", Path.Join(AppContext.BaseDirectory, "Samples/workshop.mps"), "-", "--variables", "all", "--duals", "all",
                "--output", Path.Join(folder, results)];
        using var table = new EndlessTable();
        using var log = new Transcript();
        Task<int> batch = Task.Factory.StartNew(
            () => ClusterTool.Run([.. Batch("cluster.csv"), .. cluster], new Terminal(log, log, table.Open)),
            TaskCreationOptions.LongRunning);
        await log.WaitForAsync($"{addresses[0]} joins", batch);
        await log.WaitForAsync($"{addresses[1]} joins", batch);
        await table.WaitForMoreAsync(batch);

        (victim == 0 ? one : other).Kill();
        await log.WaitForAsync($"{addresses[victim]} has died", batch);
        using WorkerProcess added = Start();
        await log.WaitForAsync(" joins", batch, place: 2);
        await table.WaitForMoreAsync(batch);
        table.End();

        Assert.That(await batch.WaitAsync(Transcript.Deadline), Is.Zero, log.ToString());
        Assert.That(await added.WaitForAsync("a batch ends"), Does.Not.Contain("after 0 "));
        Assert.That(Tool.Run(Batch("local.csv"), new Terminal(log, log, table.Replay)), Is.Zero);
        Assert.That(File.ReadAllText(Path.Join(folder, "cluster.csv")) == File.ReadAllText(Path.Join(folder, "local.csv")));
        Assert.That(File.ReadLines(Path.Join(folder, "cluster.csv")).Count(), Is.EqualTo(table.Rows + 1));
    }

    [Test]
    public async Task AScenarioThatKillsItsWorkerThreeTimesIsGivenUp()
    {
        Cone quadrant = Problems.Quadrant();
        var settings = new ClusterSettings
        {
            Port = port,
            ProbeInterval = TimeSpan.FromSeconds(1),
            Cones = new Dictionary<string, Cone> { ["quadrant"] = quadrant },
        };
        WorkerProcess Start() => new(typeof(ProcessTests), port.ToString(CultureInfo.InvariantCulture));
        WorkerProcess worker = Start();
        try
        {
            await worker.ReadyAsync();
            await using ClusterConnection cluster = await ClusterConnection.OpenAsync(settings);

            // The neighbours are answered without a question to the cone, which is fatal in this host.
            Task<List<ClusterResult>> batch = new ClusterSolver(cluster, Problems.Corner(quadrant))
                .SolveAsync(3, item => item.Q[0] = item.Index == 1 ? 1 : double.NaN).ToListAsync().AsTask();
            int deaths = 0;
            while (await Task.WhenAny(batch, worker.Ended).WaitAsync(Transcript.Deadline) != batch && ++deaths <= 3)
            {
                worker.Dispose();
                worker = Start();
            }

            Assert.That(deaths, Is.EqualTo(3));
            Assert.That(
                (await batch).Select(result => result.Solution.Status),
                Is.EqualTo(new[] { Status.InvalidData, Status.NumericalTrouble, Status.InvalidData }));
        }
        finally
        {
            worker.Dispose();
        }
    }

    /// <summary>A table that trickles in until the test ends it, so that whatever the test does is in mid-run.</summary>
    private sealed class EndlessTable : IDisposable
    {
        private readonly Pipe pipe = new();
        private readonly StringBuilder text = new("scenario,rhs:boards,cost:chairs,lower:tables\n");
        private readonly Task writing;
        private volatile bool hasEnded;
        private volatile int rows;

        public EndlessTable() => writing = Task.Run(WriteAsync);

        public int Rows => rows;

        public Stream Open() => pipe.Reader.AsStream();

        public MemoryStream Replay()
        {
            writing.Wait();
            return new MemoryStream(Encoding.UTF8.GetBytes(text.ToString()));
        }

        /// <summary>Waits until the batch has read enough rows for several of the largest chunks.</summary>
        public async Task WaitForMoreAsync(Task batch)
        {
            for (int goal = rows + 30_000; rows < goal && !batch.IsCompleted;)
            {
                await Task.Delay(50);
            }
        }

        public void End() => hasEnded = true;

        public void Dispose() => End();

        private async Task WriteAsync()
        {
            var random = new Random(1);
            for (int sent = 0; !hasEnded; sent = text.Length)
            {
                for (int k = 0; k < 400; k++)
                {
                    text.Append(
                        CultureInfo.InvariantCulture, $"s{rows++},{random.Next(1, 900)},{random.Next(90)},{random.Next(9)}\n");
                }

                await pipe.Writer.WriteAsync(Encoding.UTF8.GetBytes(text.ToString(sent, text.Length - sent)));
                await Task.Delay(20);
            }

            await pipe.Writer.CompleteAsync();
        }
    }
}
