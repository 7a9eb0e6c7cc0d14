using Ncc.Embedded.Core.Channels;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Drivers.Files;
using Ncc.Embedded.Drivers.Outputs;

namespace Ncc.Embedded.Outputs.Printing;

/// <summary>A row for each channel above a terminal's status line. The console's thread draws it.</summary>
internal sealed class ChannelTable : IDisposable
{
    private const int MostRows = 64;
    private const int MostRowBytes = (4 * Channel.MaxNameLength) + 80;

    // The blank line, the heading, the count of the rest, the status line, and one line of what went before.
    private const int OtherRows = 5;

    // A row that wrapped could not be erased.
    private const string WrapOff = "\e[?7l", WrapOn = "\e[?7h";

    private readonly Stream _terminal;
    private readonly Func<int> _terminalRows;
    private readonly ChannelBoard _board;
    private readonly NewestReport _newest;
    private readonly float[] _snrDb;
    private readonly byte[] _ranks;
    private readonly string[] _names;
    private readonly string _heading;
    private readonly TextBuffer _text = new((MostRows + OtherRows) * MostRowBytes);
    private long _drawnRows;

    public ChannelTable(Stream terminal, Func<int> terminalRows, RunContext run)
    {
        (_terminal, _terminalRows, _board) = (terminal, terminalRows, run.Channels);
        _newest = new NewestReport(run);
        (_snrDb, _ranks) = (new float[_board.Count], new byte[_board.Count]);
        int width = _board.Plan.Select(channel => channel.Name.Length).Append("channel".Length).Max();
        _names = [.. _board.Plan.Select(channel => Printable.Line(channel.Name).PadRight(width))];
        _heading = $"\n{"channel".PadRight(width)}  {"state",-8}  {"SNR dB",6}  {"occupancy",9}  {"times",8}\n";

        // Under the JIT a call is bound at its first use, which allocates.
        _ = terminalRows();
    }

    public void Write(in WindowReport report)
    {
        for (int channel = 0; channel < _snrDb.Length; channel++)
        {
            _snrDb[channel] = _board.Results[channel].SnrDb;
        }

        _newest.Write(report);
    }

    public void Tick() => _newest.Tick();

    /// <param name="status">The line below the table.</param>
    /// <param name="isWaiting">The input has paused, so the last window no longer tells of now.</param>
    public void Draw(ReadOnlySpan<byte> status, bool isWaiting)
    {
        ReadOnlySpan<byte> letters = _newest.ReadChannels(_newest.Read());
        AddEraser();
        _text.Add($"{WrapOff}{_heading}");
        int rows = Math.Min(letters.Length, Math.Clamp(_terminalRows() - OtherRows, 0, MostRows));
        long occupiedLeft = letters.Count(StateLetters.Occupied);
        Span<int> places = stackalloc int[3];
        Rank(letters, rows, places);
        for (int channel = 0; channel < letters.Length; channel++)
        {
            if (places[_ranks[channel]]-- > 0)
            {
                AddRow(channel, StateLetters.StateOf(letters[channel]), isWaiting);
                occupiedLeft -= letters[channel] == StateLetters.Occupied ? 1 : 0;
            }
        }

        if (rows < letters.Length)
        {
            _text.Add($"and {(long)(letters.Length - rows)} more");
            _ = occupiedLeft > 0 && !isWaiting ? _text.Add($", {occupiedLeft} of them occupied\n") : _text.Add("\n");
        }

        _text.Add(status).Add(WrapOn);
        _drawnRows = _text.Bytes.Count((byte)'\n');
        _terminal.Write(_text.Bytes);
    }

    public void Erase()
    {
        AddEraser();
        _terminal.Write(_text.Bytes);
    }

    public void Dispose() => _newest.Dispose();

    private void AddEraser()
    {
        _text.Clear();
        if (_drawnRows > 0)
        {
            _text.Add($"\r\e[{_drawnRows}A\e[J");
            _drawnRows = 0;
        }
    }

    // If not all fit, the rows go first to channels that are occupied, then to those that have been, and then to the rest.
    private void Rank(ReadOnlySpan<byte> letters, int rows, Span<int> places)
    {
        for (int channel = 0; channel < letters.Length; channel++)
        {
            _ranks[channel] = (byte)(letters[channel] == StateLetters.Occupied ? 0 : _board.Totals(channel).Occupied > 0 ? 1 : 2);
        }

        for (byte rank = 0; rank < places.Length; rank++)
        {
            places[rank] = Math.Min(rows, _ranks.AsSpan().Count(rank));
            rows -= places[rank];
        }
    }

    private void AddRow(int channel, ChannelState state, bool isWaiting)
    {
        bool isOccupied = state == ChannelState.Occupied && !isWaiting;
        ChannelTotals totals = _board.Totals(channel);
        double snrDb = _snrDb[channel], occupancy = totals.Occupancy;
        _text.Add($"{(isOccupied ? "\e[1m" : "")}{_names[channel]}  {(isWaiting ? "waiting" : state.Name()),-8}  ");
        _ = isOccupied && double.IsFinite(snrDb) ? _text.Add($"{snrDb,6:F1}") : _text.Add($"{"",6}");
        _ = double.IsNaN(occupancy) ? _text.Add($"{"",11}") : _text.Add($"  {100 * occupancy,8:F1}%");
        _text.Add($"  {totals.Activations,8}{(isOccupied ? "\e[m" : "")}\n");
    }
}
