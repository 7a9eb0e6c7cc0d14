using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Buses;

namespace Ncc.Embedded.Drivers.Converters.Ads131;

/// <summary>One or more ADS131M08s or M04s on a common clock and SYNC line, paced by the first chip's DRDY.</summary>
internal sealed class Ads131Converter : IConverter
{
    /// <summary>What every channel reads of <see cref="Ads131Input.TestSignal"/>, at any gain.</summary>
    public const float TestSignalLevel = 2f / 15;

    private const int UnsettledFrames = 4;
    private const int ReadAttempts = 3;
    private const int HeldCapacity = 32;
    private const int ResetCycles = 2048;
    private const int SyncCycles = 4;
    private const double DependableRateHz = 8000;

    private readonly Ads131Setup _setup;
    private readonly IMonotonicClock _clock;
    private readonly Ads131Chip[] _chips;
    private readonly EdgeLine _drdy;
    private readonly GpioLine? _sync;
    private readonly ConversionClock _conversions;
    private readonly int _chipChannels;
    private readonly long _resetPulseNs;
    private readonly long _syncPulseNs;

    // Frames that came while the FIFOs were being emptied, and are yet to be handed on.
    private readonly float[] _held;
    private int _heldCount;
    private int _heldTaken;

    private Ads131Converter(ConverterSettings settings, IBoard board)
    {
        _setup = new Ads131Setup(settings);
        _clock = board.Clock;
        _chipChannels = settings.Type.ChannelsPerChip;
        _chips = [.. settings.Type.OpenLinks(settings, board).Select(link => new Ads131Chip(link, _chipChannels))];
        _drdy = new EdgeLine(board, settings.DrdyLine!.Value);
        _sync = settings.SyncLine is int line ? GpioLine.OpenOutput(board.Gpio, line, high: true) : null;
        _conversions = new ConversionClock(_drdy, _clock, settings.RateHz);
        _resetPulseNs = (long)(2 * ResetCycles * MonotonicClocks.NsPerSecond / settings.ClockHz);
        _syncPulseNs = (long)(SyncCycles * MonotonicClocks.NsPerSecond / settings.ClockHz);
        _held = new float[HeldCapacity * settings.Channels];
        Warnings = settings.RateHz * _chips.Length > DependableRateHz && !board.IsModel
            ? ["rate: Linux is unlikely to read an ADS131 this fast without losing samples. " +
                "If lost-samples faults come, lower it."]
            : [];
    }

    /// <summary>Takes effect at the next <c>Start(FaultCause.Starting)</c>.</summary>
    public Ads131Input Input { get; set; }

    public float ClipLevel => (float)0x7FFFFF / 0x800000;

    public IReadOnlyList<string> Warnings { get; }

    public static IConverter Open(ConverterSettings settings, IBoard board) => new Ads131Converter(settings, board);

    public FaultCause Start(FaultCause after)
    {
        // After a mere stall the chips are still set up and in phase, and a reset would lose far more samples.
        FaultCause fault = !TryRecover() ? FaultCause.DeviceLost : after == FaultCause.LostSamples ? FaultCause.None : SetUp();
        _conversions.ForgetAt(_clock.NowNs);
        // A polled DRDY stays low while anything is unread, so the FIFOs are emptied before the wait as well.
        fault = fault == FaultCause.None ? EmptyFifos(mustAgree: false) : fault;
        _conversions.ForgetAt(_clock.NowNs);
        fault = fault == FaultCause.None ? WaitForConversion() : fault;
        fault = fault == FaultCause.None ? EmptyFifos(mustAgree: false) : fault;
        _heldCount = _heldTaken = 0;
        return fault;
    }

    public FaultCause ReadFrame(Span<float> channels)
    {
        if (_heldTaken < _heldCount)
        {
            Held(_heldTaken++).CopyTo(channels);
            return FaultCause.None;
        }

        FaultCause fault = ReadFirstChip(channels);
        for (int chip = 1; chip < _chips.Length && fault == FaultCause.None; chip++)
        {
            fault = _chips[chip].ReadConversion(channels[(chip * _chipChannels)..], out bool isFresh);
            fault = fault == FaultCause.None && !isFresh ? FaultCause.ChipsOutOfStep : fault;
        }

        return fault == FaultCause.None ? CountConversion() : fault;
    }

    /// <summary>
    /// A chip that runs a whole sample behind sends valid frames. It shows only when the others' FIFOs are empty.
    /// </summary>
    public FaultCause Confirm() => _heldTaken < _heldCount ? FaultCause.None : EmptyFifos(mustAgree: true);

    public void Dispose()
    {
        Array.ForEach(_chips, chip => chip.Dispose());
        _drdy.Dispose();
        _sync?.Dispose();
    }

    private bool TryRecover()
    {
        bool isUsable = _drdy.Line.TryRecover() && _sync?.TryRecover() != false;
        foreach (Ads131Chip chip in _chips)
        {
            isUsable &= chip.TryRecover();
        }

        return isUsable;
    }

    private FaultCause SetUp()
    {
        if (_sync is not null)
        {
            // The pin also resets a chip whose word length has been garbled, which no command would reach.
            _sync.Write(false);
            _clock.Sleep(_resetPulseNs);
            _sync.Write(true);
            _clock.Sleep(_resetPulseNs);
        }

        foreach (Ads131Chip chip in _chips)
        {
            chip.Reset();
            _clock.Sleep(MonotonicClocks.NsPerMs);
            if (_setup.Apply(chip, Input) is var fault and not FaultCause.None)
            {
                return fault;
            }
        }

        Synchronise();
        _clock.Sleep(UnsettledFrames * _conversions.PeriodNs);
        return _sync is { HasFailed: true } ? FaultCause.DeviceLost : FaultCause.None;
    }

    // If the thread is pre-empted here the pulse becomes a reset. The next STATUS says so, and the start is tried again.
    private void Synchronise()
    {
        if (_sync is not null && _chips.Length > 1)
        {
            _sync.Write(false);
            _clock.Sleep(_syncPulseNs);
            _sync.Write(true);
        }
    }

    private FaultCause WaitForConversion() =>
        _conversions.Wait() ? FaultCause.None : _drdy.Line.HasFailed ? FaultCause.DeviceLost : FaultCause.NoDataReady;

    private FaultCause ReadFirstChip(Span<float> channels)
    {
        for (int attempt = 0; attempt < ReadAttempts; attempt++)
        {
            bool isFresh = false;
            FaultCause fault = WaitForConversion();
            long startNs = _clock.NowNs;
            fault = fault == FaultCause.None ? _chips[0].ReadConversion(channels, out isFresh) : fault;
            if (isFresh || fault != FaultCause.None)
            {
                return fault;
            }

            _conversions.ForgetAt(startNs);
        }

        return FaultCause.NoDataReady;
    }

    private FaultCause CountConversion()
    {
        bool hasOverrun = _conversions.HasOverrun;
        _conversions.ConversionWasRead();
        return hasOverrun ? FaultCause.LostSamples : FaultCause.None;
    }

    private FaultCause EmptyFifos(bool mustAgree)
    {
        for (_heldCount = _heldTaken = 0; _heldCount < HeldCapacity; _heldCount++)
        {
            long startNs = _clock.NowNs;
            int freshChips = 0;
            FaultCause fault = ReadRemaining(ref freshChips);
            if (fault == FaultCause.None && freshChips == 0)
            {
                _conversions.WasEmptyAt(startNs);
                return FaultCause.None;
            }

            fault = fault == FaultCause.None && mustAgree ? CompleteHeldFrame(freshChips) : fault;
            if (fault != FaultCause.None)
            {
                return fault;
            }
        }

        return FaultCause.LostSamples;
    }

    private FaultCause CompleteHeldFrame(int freshChips)
    {
        // A conversion may have ended between two chips' reads, so those that had nothing get a second chance.
        FaultCause fault = ReadRemaining(ref freshChips);
        fault = fault == FaultCause.None ? CountConversion() : fault;
        return fault == FaultCause.None && freshChips != (1 << _chips.Length) - 1 ? FaultCause.ChipsOutOfStep : fault;
    }

    private FaultCause ReadRemaining(ref int freshChips)
    {
        FaultCause fault = FaultCause.None;
        for (int chip = 0; chip < _chips.Length && fault == FaultCause.None; chip++)
        {
            if ((freshChips & (1 << chip)) == 0)
            {
                fault = _chips[chip].ReadConversion(Held(_heldCount)[(chip * _chipChannels)..], out bool isFresh);
                freshChips |= isFresh ? 1 << chip : 0;
            }
        }

        return fault;
    }

    private Span<float> Held(int frame) => _held.AsSpan(frame * _chips.Length * _chipChannels, _chips.Length * _chipChannels);
}
