using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Doctor;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Doctor;

public class StreamCheckTests
{
    [Theory]
    [InlineData("", "Ok")]
    [InlineData("cccccccccccccccccccccccccccccc", "Ok")]
    [InlineData("...l", "Warn")]
    [InlineData("...l...l", "Fail")]
    [InlineData("...b", "Fail")]
    public void OnlyCalibratingAndOneLossAreForgiven(string script, string verdict)
    {
        using var source = new ScriptedSource(script);

        Assert.Equal(
            verdict, $"{StreamCheck.Judge(SourceMeasurement.Of(source, 2, () => source.Seconds), converter: null).Verdict}");
    }

    [Fact]
    public void AReceiverThatCalibratesForEverFails()
    {
        using var source = new ScriptedSource(new string('c', 1000));
        Finding finding = StreamCheck.Judge(SourceMeasurement.Of(source, 2, () => source.Seconds), converter: null);

        Assert.Equal(Verdict.Fail, finding.Verdict);
        Assert.Contains("calibrating", finding.Text);
    }

    [Fact]
    public void TheRateLeavesOutTheTimeLostToFaults()
    {
        using var source = new ScriptedSource("..lll..");

        Assert.Equal(80, SourceMeasurement.Of(source, 2, () => source.Seconds).RateHz!.Value, precision: 6);
    }

    [Theory]
    [InlineData("", 80, "Ok")]
    [InlineData("", 200, "Fail")]
    [InlineData("wwwwwwwwwwwwwwwwwwwwwwwww", 80, "Ok")]
    [InlineData(".cccccccccccccccc", 80, "Skip")]
    public void AReceiverMustSendMostOfItsFrames(string script, double rateHz, string verdict)
    {
        using var source = new ScriptedSource(script, rateHz);

        Assert.Equal(verdict, $"{StreamCheck.JudgeBlockRate(SourceMeasurement.Of(source, 2, () => source.Seconds), 2).Verdict}");
    }

    [Fact]
    public void ACheckThatNeverReturnsIsAFailure()
    {
        var released = new TaskCompletionSource<Finding>();
        List<Finding> findings = [];

        Watchdog.Relay(Enumerable.Range(0, 1).Select(_ => released.Task.Result), TimeSpan.FromMilliseconds(20), findings.Add);
        released.SetResult(Finding.Ok("late", ""));

        Assert.StartsWith("stalled", Assert.Single(findings, finding => finding.Verdict == Verdict.Fail).Text);
    }

    [Fact]
    public void TheManualExplainsEveryFault()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/troubleshooting.md"));

        Assert.All(Enum.GetValues<FaultCause>().Skip(1), fault => Assert.Contains($"| `{fault.Name()}` |", page));
    }

    /// <summary>A read every tenth of a second, one for each letter and then frames for ever.</summary>
    private sealed class ScriptedSource(string script, double? rateHz = null) : ISampleSource
    {
        private int _reads;

        public SourceInfo Info { get; } = new() { Name = "script", Format = "script", Antennas = 1, RateHz = rateHz };

        public long Position => 0;

        public double Seconds => _reads / 10.0;

        public ReadResult Read(Span<float> frames) => script.ElementAtOrDefault(_reads++) switch
        {
            'c' => ReadResult.Fault(FaultCause.Calibrating),
            'w' => ReadResult.Frames(0),
            'l' => ReadResult.Fault(FaultCause.LostSamples),
            'b' => ReadResult.Fault(FaultCause.BadCrc),
            _ => ReadResult.Frames(8),
        };

        public void Dispose()
        {
        }
    }
}
