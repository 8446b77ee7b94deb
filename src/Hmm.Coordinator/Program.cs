using Hmm.Coordinator;
using Hmm.Hosting;

return await HostProgram.Run(() => CoordinatorHost.Build(args));
