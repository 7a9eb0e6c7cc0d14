using System.Device.Gpio;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Buses;
using Ncc.Embedded.Drivers.Converters;
using Ncc.Embedded.Drivers.Kraken;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Drivers.Virtual;

namespace Ncc.Embedded.Node;

/// <summary>
/// The board that a profile describes, real or virtual, and the live source on it. Nothing is opened until it is needed.
/// </summary>
internal sealed class Hardware(Host host, Settings settings) : IDisposable
{
    private readonly LinuxBoard _real = new(settings.Get(GpioKeys.Chip), settings.Get(GpioKeys.Driver) ?? GpioDriverKind.Chardev);

    private readonly VirtualBoard? _virtual =
        SourceKeys.Kind(settings) == SourceKind.Virtual
            ? new VirtualBoard { IsPaced = settings.Get(SceneKeys.Paced) ?? true }
            : null;

    /// <summary>The board that the converters are on.</summary>
    public IBoard Board => _virtual ?? (IBoard)_real;

    /// <summary>The chip of the output lines. A virtual source drives real lines if the profile names a driver.</summary>
    public GpioDriver SignalGpio => settings.Get(GpioKeys.Driver) is null ? Board.Gpio : _real.Gpio;

    /// <summary>The caller disposes of the source.</summary>
    public ISampleSource OpenSource(Notices? notices = null)
    {
        if (SourceKeys.Kind(settings) == SourceKind.Kraken)
        {
            return new KrakenSource(KrakenKeys.Read(settings), host.Time, notices);
        }

        ConverterSettings converter = ConverterKeys.Read(settings);
        return new ConverterSource(OpenConverter(converter), converter, Board.Clock, isLive: _virtual?.IsPaced ?? true);
    }

    /// <summary>The source of a run, with the faults that the settings ask of a virtual board.</summary>
    public ISampleSource OpenSourceFor(RunContext run) => FaultKeys.Inject(settings, Board, () => OpenSource(run.Notices));

    public IConverter OpenConverter(ConverterSettings converter)
    {
        if (_virtual is not null)
        {
            double noiseRms = settings.Get(SceneKeys.Noise) ?? VirtualDefaults.NoiseRms(converter.Type);
            SceneFeed.Populate(_virtual, converter, SceneKeys.Read(settings) with { NoiseRms = noiseRms });
            host.VirtualBoardMade?.Invoke(_virtual);
        }

        return converter.Type.OpenDriver(converter, Board);
    }

    public void Dispose()
    {
        _virtual?.Dispose();
        _real.Dispose();
    }
}
