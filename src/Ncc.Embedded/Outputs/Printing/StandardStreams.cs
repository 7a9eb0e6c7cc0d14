using System.Text;
using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Files;
using Ncc.Embedded.Drivers.Linux;

namespace Ncc.Embedded.Outputs.Printing;

/// <summary>Where results and diagnostics go.</summary>
internal sealed record StandardStreams(Stream Output, Stream Error, bool OutputIsTerminal = false, bool ErrorIsTerminal = false)
{
    public static StandardStreams OfProcess()
    {
        bool canErase = Environment.GetEnvironmentVariable("TERM") != "dumb";
        return new StandardStreams(
            OperatingSystem.IsWindows() ? Console.OpenStandardOutput() : DescriptorStream.Output(),
            OperatingSystem.IsWindows() ? Console.OpenStandardError() : DescriptorStream.Error(),
            !Console.IsOutputRedirected,
            !Console.IsErrorRedirected && canErase);
    }

    /// <summary>A closed one is refused: its number has gone to the runtime's /dev/urandom, which reads as idle.</summary>
    public static Stream OpenInput() => !OperatingSystem.IsLinux() || Descriptor.IsInherited(Descriptor.StandardInput)
        ? Console.OpenStandardInput()
        : throw new BadInputException("standard input: it is closed. Pipe samples into it, or name a file.");

    /// <summary>Writes a line of results.</summary>
    public void Print(string line) => Output.Write(Encoding.UTF8.GetBytes(Printable.Lines(line) + "\n"));

    /// <summary>Writes a line of diagnostics.</summary>
    public void Tell(string line) => Error.Write(Encoding.UTF8.GetBytes($"ncc-node: {Printable.Lines(line)}\n"));

    public void Warn(string warning) => Tell($"warning: {warning}");
}
