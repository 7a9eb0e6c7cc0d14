using System.Device.Gpio;
using System.Device.Spi;

namespace Ncc.Embedded.Drivers.Buses;

/// <summary>The buses and the clock of one board, real or virtual. Drivers are handed these and never open a path.</summary>
internal interface IBoard : IDisposable
{
    IMonotonicClock Clock { get; }

    /// <summary>Its time waits for the driver, so no rate is too fast for it.</summary>
    bool IsModel => false;

    /// <summary>Opened at first use, since a node on a network source may need no line.</summary>
    GpioDriver Gpio { get; }

    /// <summary>The caller disposes of the device.</summary>
    SpiDevice OpenSpi(SpiConnectionSettings settings);
}
