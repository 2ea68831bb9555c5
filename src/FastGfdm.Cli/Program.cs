using System.CommandLine;

return new RootCommand("Solves diffusion problems on point clouds.").Parse(args).Invoke();
