using Hmm.Cli;

return CommandLine.Run(args);
