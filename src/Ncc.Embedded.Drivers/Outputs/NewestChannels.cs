using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Drivers.Outputs;

/// <summary>
/// Hands the channels' states, as <see cref="StateLetters"/>, from the sensing thread to one output thread. Each is one byte and
/// stands alone, so no lock is needed: written before their report and read after it, they are never older than it is.
/// </summary>
internal sealed class NewestChannels(ChannelBoard board)
{
    private readonly byte[] _written = new byte[board.Count];
    private readonly byte[] _read = new byte[board.Count];

    /// <returns>Whether any channel has changed.</returns>
    public bool Write(in WindowReport report)
    {
        bool isChange = false;
        for (int channel = 0; channel < _written.Length; channel++)
        {
            byte letter = report.State == ChannelState.Fault ? StateLetters.Fault : board.Results[channel].State.Letter();
            isChange |= letter != _written[channel];
            _written[channel] = letter;
        }

        return isChange;
    }

    /// <summary>The states that go with a report which has just been read. They are valid until the next call.</summary>
    public ReadOnlySpan<byte> Read(in WindowReport newest)
    {
        if (newest.State == ChannelState.Fault)
        {
            _read.AsSpan().Fill(StateLetters.Fault);
        }
        else
        {
            _written.CopyTo(_read, 0);
        }

        return _read;
    }
}
