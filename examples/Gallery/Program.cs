// Runs the programs of the gallery. Each checks its own answer, and its picture goes to the folder given, or to ./gallery.
using Gallery;

(string Name, Func<Picture> Run)[] programs =
[
    ("portfolio", Portfolio.Run),
    ("lasso", LassoPath.Run),
    ("landing", Landing.Run),
    ("transport", Transport.Run),
    ("completion", MatrixCompletion.Run),
    ("correlation", NearestCorrelation.Run),
    ("quantum", QuantumState.Run),
    ("infeasible", InfeasiblePlan.Run),
    ("learning", LearnedPenalty.Run),
    ("own-set", OwnSet.Run),
];

string folder = Directory.CreateDirectory(args is [string given] ? given : "gallery").FullName;
foreach ((string name, Func<Picture> run) in programs)
{
    Picture picture = run();
    File.WriteAllText(Path.Combine(folder, $"{name}.svg"), picture.ToSvg());
    Console.WriteLine($"{name}.svg: {picture.Title}");
}
