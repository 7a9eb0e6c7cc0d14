using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Mqtt;

/// <summary>Decides when a state is published.</summary>
/// <param name="publisher">The topic.</param>
/// <param name="hold">
/// A step towards <c>idle</c> waits until the last message is this old. Steps away from it never wait, and there can be only
/// two in a row, so a flickering state costs at most three messages in this time.
/// </param>
/// <param name="time">The clock.</param>
internal sealed class StateTopic(IPublisher publisher, TimeSpan hold, TimeProvider time)
{
    /// <summary>A state that has not been repeated for this long no longer holds.</summary>
    public const int LifeSeconds = 10;

    // Repeating renews the state before it expires, and restores it on a broker that has restarted.
    private static readonly TimeSpan RepeatPeriod = TimeSpan.FromSeconds(2);

    private ChannelState? _published;
    private long _publishedTimestamp;

    public void Offer(ChannelState state)
    {
        TimeSpan age = time.GetElapsedTime(_publishedTimestamp);
        bool isChange = state != _published;
        bool isUrgent = _published is null || (isChange && (_published == ChannelState.Idle || state == ChannelState.Fault));
        if (isUrgent || (age >= hold && (isChange || age >= RepeatPeriod)))
        {
            _published = publisher.TryPublish(state.Name()) ? state : null;
            _publishedTimestamp = time.GetTimestamp();
        }
    }
}
