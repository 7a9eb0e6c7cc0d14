using Ncc.Embedded.Core;

namespace Ncc.Embedded.Drivers.Linux;

/// <summary>Marks the refusal of a device that may only be late: not probed yet, or not yet given to its group.</summary>
internal static class DeviceNotReady
{
    public static BadInputException Refusal(string message) => new(message, new NotReadyException());

    public static BadInputException Refusal(string message, int errno) =>
        Errno.IsAbsence(errno) || Errno.IsDenial(errno) ? Refusal(message) : new(message);

    public static bool Caused(Exception error) => error is BadInputException { InnerException: NotReadyException };

    private sealed class NotReadyException : IOException;
}
