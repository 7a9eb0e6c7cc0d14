namespace Ncc.Embedded.Mqtt;

/// <summary>One topic on a broker that may be away.</summary>
internal interface IPublisher
{
    /// <summary>It never waits and keeps no backlog, so false means that the message is lost.</summary>
    bool TryPublish(string message);
}
