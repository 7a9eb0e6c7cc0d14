using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Drivers.Calibrations;
using Ncc.Embedded.Drivers.Simulation;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Drivers.Tests.Calibrations;

public sealed class CalibrationFileTests : IDisposable
{
    // Files of this shape are in use, and must go on opening.
    private const string VersionOne = """
        {"format":"ncc-node calibration","version":1,"antennas":1,"rateHz":8000,"frames":80000,"ideal":true,"order":1,
         "covariances":[4,0.5,0.5,3,1.5,0.1,0.2,1]}
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ASavedCalibrationLoadsUnchanged()
    {
        float[] noise =
            CalibratorTests.Frames(new SceneSettings { Antennas = 3, OnFrames = 0, NoiseColour = NoiseColour.HalfBand }, 6000);
        Calibration saved = Calibrator.Fit(new QuietSamples("quiet", 3, 32000, [noise])).Calibration;

        CalibrationFile.Save(saved, _folder.PathOf("cal.json"));
        Calibration loaded = CalibrationFile.Load(_folder.PathOf("cal.json"));

        Assert.Equal(
            (3, 32000.0, 6000L, saved.ResidualNoise),
            (loaded.Antennas, loaded.RateHz!.Value, loaded.Frames, loaded.ResidualNoise));
        Assert.Equal(saved.Covariances, loaded.Covariances);
        Assert.Single(Directory.GetFiles(_folder.Root));
    }

    [Fact]
    public void WholeNumbersMayBeWrittenAsAScriptWritesThem()
    {
        string text = VersionOne.Replace(":1,", ":1.0,", StringComparison.Ordinal)
            .Replace("80000", "8e4", StringComparison.Ordinal);

        Calibration loaded = CalibrationFile.Load(_folder.Write("cal.json", text));

        Assert.Equal((1, 1, 80000L), (loaded.Antennas, loaded.Order, loaded.Frames));
    }

    [Theory]
    [InlineData("\"version\":1", "\"version\":2", "newer")]
    [InlineData("ncc-node calibration", "other", "not a calibration")]
    [InlineData("\"order\":1", "\"order\":2", "12 numbers")]
    [InlineData("1.5,", "15,", "positive definite")]
    [InlineData("[4,", "[0,", "positive definite")]
    [InlineData("true", "1", "ideal")]
    public void DamageIsNamed(string good, string bad, string reason)
    {
        string path = _folder.Write("cal.json", VersionOne.Replace(good, bad, StringComparison.Ordinal));

        Assert.Contains(reason, Assert.Throws<BadInputException>(() => CalibrationFile.Load(path)).Message);
    }
}
