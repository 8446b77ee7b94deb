using Hmm.Hosting;
using Hmm.Worker;

return await HostProgram.Run(() => WorkerHost.Build(args));
