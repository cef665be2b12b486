using Dikin.Cli;

return ConsoleTerminal.Run(terminal => Tool.Run(args, terminal));
