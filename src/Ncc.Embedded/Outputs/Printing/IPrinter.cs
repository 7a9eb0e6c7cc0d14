using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Core.Transmissions;

namespace Ncc.Embedded.Outputs.Printing;

/// <summary>One form of the results on standard output.</summary>
internal interface IPrinter
{
    /// <summary>No call adds more than this, beside <see cref="ChannelBytes"/>.</summary>
    const int MaxLineBytes = 512;

    /// <summary>What goes ahead of the first window.</summary>
    string Heading { get; }

    /// <summary>The most that the named channels add to a line.</summary>
    int ChannelBytes => 0;

    bool PrintsTransmissions => false;

    /// <summary>Takes a window's report and the results of its named channels, if any. Does not allocate.</summary>
    void Print(in WindowReport report, TextBuffer text, ReadOnlySpan<ChannelResult> channels = default);

    /// <summary>Adds at most twice <see cref="MaxLineBytes"/>. Does not allocate.</summary>
    void PrintTransmission(in Transmission heard, TextBuffer text)
    {
    }

    /// <summary>Adds what was held back and is now due, or all of it at the end. Does not allocate.</summary>
    void CatchUp(TextBuffer text, bool isEnd)
    {
    }

    string Summarise(RunSummary summary);
}
