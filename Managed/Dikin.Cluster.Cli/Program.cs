using Dikin.Cli;
using Dikin.Cluster.Cli;

return ConsoleTerminal.Run(terminal => ClusterTool.Run(args, terminal));
