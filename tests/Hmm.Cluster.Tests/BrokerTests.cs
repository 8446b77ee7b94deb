namespace Hmm.ClusterTests;

/// <summary>A broker that refuses a host, or holds it up.</summary>
[Collection(Services.Collection)]
public sealed class BrokerTests
{
    [Fact]
    public void A_host_that_cannot_use_its_virtual_host_says_why_and_stops()
    {
        Services.Shared.ControlBroker("add_vhost", "closed");
        string database = Cluster.NewDatabase().AbsoluteUri;
        Assert.Contains("vhost nosuch not found", Worker("/nosuch").Failed());
        Assert.Contains("access to vhost 'closed' refused", Worker("/closed").Failed());
        Assert.Contains("%2F", Worker("/a/b").Failed(2));

        string user = Services.Shared.Broker.UserInfo.Split(':')[0];
        Services.Shared.ControlBroker("set_permissions", "-p", "closed", user, "^$", "^$", "^$");
        Assert.Matches("ACCESS_REFUSED.*rights", Worker("/closed").Failed());

        Exit Worker(string path) =>
            Tool.Run("worker", "--database", database, "--broker", new Uri(Services.Shared.Broker, path).AbsoluteUri);
    }

    [Fact]
    public void Hosts_whose_user_is_deleted_and_restored_go_on_and_report_an_alarm()
    {
        var broker = new UriBuilder(Services.Shared.Broker) { UserName = "fleeting", Password = "secret" };
        AddUser();
        using var cluster = Cluster.Distributed(workers: 1, $"ConnectionStrings__Broker={broker.Uri}");
        cluster.Result(cluster.StartCount("before"));

        Services.Shared.ControlBroker("delete_user", broker.UserName);
        long id = cluster.StartCount("meanwhile");
        cluster.Workers[0].Says("ACCESS_REFUSED");
        AddUser();
        Assert.Equal(Work.CountModel, cluster.Result(id));

        try
        {
            Services.Shared.ControlBroker("set_disk_free_limit", "1000000GB");
            Wait.Until(() => cluster.Get("/readyz").Text().Contains("broker (connection.blocked: low on disk"));
            cluster.Coordinator.Says("blocked publishing");
        }
        finally
        {
            Services.Shared.ControlBroker("set_disk_free_limit", "50MB");
        }

        Wait.Until(() => cluster.Get("/readyz").IsSuccessStatusCode);
        Assert.Equal(Work.CountModel, cluster.Result(cluster.StartCount("after")));

        void AddUser()
        {
            Services.Shared.ControlBroker("add_user", broker.UserName, broker.Password);
            Services.Shared.ControlBroker("set_permissions", broker.UserName, ".*", ".*", ".*");
        }
    }
}
