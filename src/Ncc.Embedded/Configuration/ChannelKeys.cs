using Ncc.Embedded.Core.Channels;

namespace Ncc.Embedded.Configuration;

/// <summary>The keys of the named channels.</summary>
internal static class ChannelKeys
{
    public static readonly Key<Channel[]?> Channels = new("channels", ChannelList.Form, ChannelList.Parse)
    {
        Option = "--channel",
        Help = "[NAME=]F:WIDTH[:COUNT[:STEP]]: channels to watch, such as 446.00625M:12.5k:16. A signed F is an offset. "
            + "May be repeated.",
        IsList = true,
        Flatten = ChannelList.Flatten,
    };

    /// <summary>The channels in the order given, or none. No source need be open.</summary>
    public static IReadOnlyList<Channel> Read(Settings settings) => settings.Get(Channels) ?? [];
}
