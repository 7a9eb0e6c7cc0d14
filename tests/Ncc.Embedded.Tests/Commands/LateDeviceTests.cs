using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Commands;

public sealed class LateDeviceTests
{
    // The unit is started again after any exit but 2.
    [LinuxTheory]
    [InlineData("gpio.chip", "late-chip", true, 1)]
    [InlineData("gpio.chip", "late-chip", false, 2)]
    [InlineData("window", "wide", true, 2)]
    public void AServiceTriesAgainForAMissingDeviceButNotForABadProfile(string key, string value, bool isService, int exitCode)
    {
        using var folder = new ScratchFolder();
        using var run = new NodeRun("run", "--config", Repository.PathOf("boards/pi4-ads131m08.json"));
        run.Variables[key] = value;
        run.OtherVariables["NOTIFY_SOCKET"] = isService ? folder.PathOf("notify") : null;

        Assert.Equal(exitCode, run.Finish().ExitCode);
        Assert.Contains(value, run.Error.Text);
    }
}
