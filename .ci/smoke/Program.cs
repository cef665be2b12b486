using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json;
using Dikin.Batch;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;

// Checks what differs between platforms: the SIMD kernels, threads and files. The argument is the platform to expect.
int failures = 0;
DirectoryInfo folder = Directory.CreateTempSubdirectory();
Check($"runs as {args[0]}", () => RuntimeInformation.RuntimeIdentifier == args[0]);
Check("a dense linear program on two threads", DenseProgramReachesItsPlantedOptimum);
Check("a semidefinite program", EigenvalueOfAPathIsItsClosedForm);
Check("a batch in SIMD lanes", BatchOfDiscsHasItsClosedForms);
Check("an LP file with a quadratic cost", () => Solves(82, Example("bakery.lp")));
Check("a CBF file with exponential cones", () => Solves(Math.Log(2), Example("rectangle.cbf")));
Check("a converted and gzipped MPS file", () =>
    Tool("convert", Example("workshop.mps"), Scratch("plan é.mps.gz")) == 0 && Solves(2200, Scratch("plan é.mps.gz")));
Check("an output that would replace the input is refused", () =>
    Tool("solve", Scratch("plan é.mps.gz"), "--output", Scratch("none/../plan é.mps.gz")) == 2);
Check("a CSV output and a report", () =>
    Tool("solve", Example("workshop.mps"), "--output", Scratch("plan.csv"), "--report", Scratch("plan.html")) == 0
    && File.ReadAllText(Scratch("plan.csv")).Contains("variable,chairs,", StringComparison.Ordinal)
    && File.ReadAllText(Scratch("plan.html")).Contains("image/svg+xml", StringComparison.Ordinal));
Check("the search for native libraries", () => Tool("info", "--json") == 0);
folder.Delete(recursive: true);
Console.WriteLine($"{args[0]}: {failures} failed");
return failures == 0 ? 0 : 1;

void Check(string name, Func<bool> holds)
{
    bool passed = holds();
    failures += passed ? 0 : 1;
    Console.WriteLine($"{(passed ? "passed" : "FAILED")}: {name}");
}

string Scratch(string name) => Path.Join(folder.FullName, name);

bool Solves(double optimum, string file) => Tool("solve", file, "--quiet", "--output", Scratch("answer.json")) == 0
    && IsNear(JsonElement.Parse(File.ReadAllText(Scratch("answer.json"))).GetProperty("objective").GetDouble(), optimum);

static string Example(string name) => Path.Join(AppContext.BaseDirectory, "examples", name);

static int Tool(params string[] words) => (int)Assembly.Load("Dikin.Cli").EntryPoint!.Invoke(null, [words])!;

static bool IsNear(double value, double expected) => Math.Abs(value - expected) <= 1e-6 * Math.Max(1, Math.Abs(expected));

static bool Reaches(Solution solution, double optimum) =>
    solution.Status == Status.Optimal && IsNear(solution.Objective, optimum);

// Two rows in three are tight where x is all ones, each with multiplier 1.
static bool DenseProgramReachesItsPlantedOptimum()
{
    const int N = 70;
    var random = new Random(1);
    double[,] a = new double[3 * N, N];
    double[] b = new double[3 * N], q = new double[N];
    for (int i = 0; i < b.Length; i++)
    {
        b[i] = i < 2 * N ? 0 : 1;
        for (int j = 0; j < N; j++)
        {
            a[i, j] = random.NextDouble() - 0.5;
            b[i] += a[i, j];
            q[j] -= i < 2 * N ? a[i, j] : 0;
        }
    }

    var problem = new Problem(q, SparseMatrix.FromDense(a), b, [new NonnegativeCone(b.Length)]);
    return Reaches(Solver.Solve(problem, new Settings { Threads = 2 }), q.Sum());
}

// The least t with tI - M positive semidefinite, where M is the adjacency matrix of a path.
static bool EigenvalueOfAPathIsItsClosedForm()
{
    const int N = 12;
    var cone = new SemidefiniteCone(N);
    double[] b = new double[cone.Dimension];
    for (int i = 1; i < N; i++)
    {
        b[cone.IndexOf(i, i - 1)] = -Math.Sqrt(2);
    }

    var a = SparseMatrix.FromTriplets(b.Length, 1, Enumerable.Range(0, N).Select(i => (cone.IndexOf(i, i), 0, -1.0)));
    return Reaches(Solver.Solve(new Problem([1], a, b, [cone])), 2 * Math.Cos(Math.PI / (N + 1)));
}

// The most that 3x + 4y reaches on a disc is five times its radius.
static bool BatchOfDiscsHasItsClosedForms()
{
    var a = SparseMatrix.FromDense(new double[,] { { 0, 0 }, { -1, 0 }, { 0, -1 } });
    var solver = new BatchSolver(new Problem([-3, -4], a, [1, 0, 0], [new SecondOrderCone(3)]), new Settings { Threads = 2 });
    var right = new bool[25];
    solver.Solve(
        right.Length, item => item.B[0] = item.Index + 1,
            item => right[item.Index] = Reaches(item.Solution, -5 * (item.Index + 1)));
    return Array.TrueForAll(right, passed => passed);
}
