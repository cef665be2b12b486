using System.Globalization;
using Dikin.Scenarios.Perf;

int Number(int position, int usual) => args.Length > position ? int.Parse(args[position], CultureInfo.InvariantCulture) : usual;
switch (args)
{
    case ["table", string folder, ..]:
        Packing.Small.Write(Directory.CreateDirectory(folder).FullName, Number(2, 1_000_000));
        return 0;
    case ["local", ..]:
        LocalRace.Run(Number(1, 1_000_000));
        return 0;
    case ["cluster", ..]:
        await ClusterRace.RunAsync(Number(1, 8));
        return 0;
    default:
        Console.Error.WriteLine("The commands are: table FOLDER [SCENARIOS], local [SCENARIOS], cluster [SECONDS].");
        return 2;
}
