using System.Diagnostics;
using System.Globalization;
using Dikin.Cluster;
using Dikin.Cluster.Tests;
using Dikin.Cones;

// The tests mostly wait for Orleans, and each has ports of its own.
[assembly: Parallelizable(ParallelScope.All)]
[assembly: FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[assembly: LevelOfParallelism(3)]

// A user's own host for a worker, with a cone that kills the process as soon as a solve asks it anything.
bool isServing = false;
Cone fatal = Problems.Quadrant(() =>
{
    if (isServing)
    {
        Process.GetCurrentProcess().Kill();
    }
});
isServing = true;
var settings = new ClusterSettings
{
    Port = int.Parse(args[0], CultureInfo.InvariantCulture),
    Cones = new Dictionary<string, Cone> { ["quadrant"] = fatal },
};
await using ClusterWorker worker = await ClusterWorker.StartAsync(settings, threads: 1);
Console.WriteLine($"worker {worker.Endpoint} is ready");
await Console.In.ReadToEndAsync();
