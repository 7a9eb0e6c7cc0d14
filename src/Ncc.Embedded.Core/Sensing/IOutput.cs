using Ncc.Embedded.Core.Transmissions;

namespace Ncc.Embedded.Core.Sensing;

/// <summary>
/// Where results go. The sensing thread calls every member, so for a live source none may block or allocate.
/// An output says <c>fault</c> from its creation until the first report.
/// </summary>
internal interface IOutput : IDisposable
{
    /// <summary>Following transmissions costs time, so it is done only if some output wants them.</summary>
    bool WantsTransmissions => false;

    /// <summary>Whether it reads <see cref="RunContext.Band"/>, which costs time if the test has no background.</summary>
    bool WantsBand => WantsTransmissions;

    /// <summary>The source is open, and the first report is still to come. Only this member may allocate.</summary>
    void Begin(SourceInfo source, int windowFrames)
    {
    }

    /// <summary>Takes a window's report and its samples, which are empty if the source could not deliver them.</summary>
    void Write(in WindowReport report, ReadOnlySpan<float> samples);

    /// <summary>Takes a transmission, a few windows after its end and before <see cref="Stop"/>.</summary>
    void WriteTransmission(in Transmission transmission)
    {
    }

    /// <summary>Called about ten times a second for as long as the sensing loop turns.</summary>
    void Tick()
    {
    }

    /// <summary>Sensing has ended, for whatever reason: say <c>fault</c>. It does not wait.</summary>
    void Stop()
    {
    }
}
