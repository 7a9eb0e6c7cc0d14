namespace Ncc.Embedded.Mqtt;

/// <summary>How long the broker keeps a message for clients that subscribe later.</summary>
internal enum Retention
{
    None,

    /// <summary>For <see cref="StateTopic.LifeSeconds"/>, since a broker that is down sends no will.</summary>
    Brief,

    Lasting,
}

/// <summary>A connection to the broker that keeps coming back.</summary>
internal interface IConnection : IDisposable
{
    bool IsUp { get; }

    /// <summary>Connects, keeps alive and notices a loss, without waiting. Call it several times a second.</summary>
    /// <param name="mayConnect">False only looks after a connection that is already made.</param>
    void Serve(bool mayConnect);

    IPublisher Topic(string topic, Retention retention);
}
