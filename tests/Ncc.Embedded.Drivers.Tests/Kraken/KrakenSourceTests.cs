using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Kraken;
using Ncc.Embedded.Tests.Support;
using static Ncc.Embedded.Tests.Support.Samples;

namespace Ncc.Embedded.Drivers.Tests.Kraken;

public sealed class KrakenSourceTests
{
    private const int BlockFrames = 3000;

    private readonly float[] _values = Make(BlockFrames, 5);
    private readonly float[] _frames = new float[BlockFrames * 10];
    private readonly Clock _clock = new();
    private readonly Notices _notices = new();

    [Fact]
    public void BlocksAreAskedForOneByOneAndInterleaved()
    {
        using LoopbackKraken server = new LoopbackKraken(Block(0), Block(1)).Start();
        using KrakenSource source = Connect(server);

        Assert.Equal((2.4e6, 433e6, true), (source.Info.RateHz, source.Info.CenterHz, source.Info.Kind.IsLive()));
        AssertBlock(source);
        AssertBlock(source);
        Assert.Equal(["streaming", "IQDownload", "IQDownload", "IQDownload"], server.Requests);
    }

    [Fact]
    public void BlocksThatAreNotDataAreFaultsAndLostOnesAreCounted()
    {
        byte[] longCalibration = KrakenBlock(Make(4 * BlockFrames, 5), 5, 2, (4, 3), (248, 1));
        using LoopbackKraken server = new LoopbackKraken(
            Block(0), KrakenBlock([], 5, 1, (4, 1)), longCalibration, Block(3, (240, 0)), Block(6), Block(7, (56, 1000))).Start();
        using KrakenSource source = Connect(server);

        AssertBlock(source);
        Assert.Equal(ReadResult.Fault(FaultCause.Calibrating), Next(source));
        Assert.Equal(ReadResult.Fault(FaultCause.Calibrating), Next(source));
        Assert.Equal(ReadResult.Fault(FaultCause.Unsynchronised), Next(source));
        Assert.Equal(ReadResult.Fault(FaultCause.LostSamples, 2 * BlockFrames), Next(source));
        AssertBlock(source);
        Assert.Equal(4 * BlockFrames, source.Position);
        Assert.Equal(ReadResult.Fault(FaultCause.BadFrame, BlockFrames), Next(source));
        Assert.Contains("its rate", _notices.Take());
    }

    [Fact]
    public void ItReconnectsWithoutAllocating()
    {
        using LoopbackKraken server = new LoopbackKraken(
            Block(0), Block(1)[..5000], LoopbackKraken.HangUp, Block(2, (64, uint.MaxValue)), Block(3)).Start();
        using KrakenSource source = Connect(server);
        AssertBlock(source);
        // The JIT allocates when it binds a C function for its first call, which Native AOT does not.
        using (var absent = new LoopbackKraken())
        {
            Connect(absent).Dispose();
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        (ReadResult cut, ReadResult absurd, ReadResult lost, ReadResult again) =
            (Next(source), Next(source), Next(source), Next(source));
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.Equal((FaultCause.Disconnected, FaultCause.BadFrame, ReadKind.Frames), (cut.Cause, absurd.Cause, again.Kind));
        Assert.Equal(ReadResult.Fault(FaultCause.LostSamples, 2 * BlockFrames), lost);
        Assert.Equal(0, allocated);
    }

    [Fact]
    public void AServerThatStartsLateIsAFaultUntilItDoes()
    {
        using var server = new LoopbackKraken(Block(0));
        using KrakenSource source = Connect(server);

        Assert.Contains("out_data_iface_type", Assert.Single(source.Info.Warnings));
        Assert.Equal(FaultCause.Disconnected, Next(source).Cause);
        server.Start();
        AssertBlock(source);
    }

    [Fact]
    public void ASilentServerIsHungUpOn()
    {
        using LoopbackKraken server = new LoopbackKraken(Block(0)).Start();
        using KrakenSource source = Connect(server);
        AssertBlock(source);

        Assert.Equal(ReadResult.Frames(0), source.Read(_frames));
        _clock.Ms += 5001;
        Assert.Equal(FaultCause.Disconnected, Next(source).Cause);
    }

    [Fact]
    public void ABlockThatWaitedTooLongIsNotJudged()
    {
        using LoopbackKraken server = new LoopbackKraken(Block(0), Block(1), Block(2), Block(9)).Start();
        using KrakenSource source = Connect(server);
        int taken = Next(source).FrameCount;
        _clock.Ms += 1100;

        Assert.Equal(ReadResult.Fault(FaultCause.Stale, BlockFrames - taken), Next(source));

        // The server filled both of its buffers meanwhile.
        Assert.Equal(ReadResult.Fault(FaultCause.LostSamples, 8 * BlockFrames), Next(source));
        AssertBlock(source);
    }

    [Fact]
    public void ABlockWhoseStampIsOldIsNotJudged()
    {
        _clock.Ms = 20_000;
        using LoopbackKraken server = new LoopbackKraken(Block(0, (72, 9000)), Block(1, (72, 19_900))).Start();
        using KrakenSource source = Connect(server);

        Assert.Equal(ReadResult.Fault(FaultCause.Stale, BlockFrames), Next(source));
        AssertBlock(source);
    }

    [Fact]
    public async Task AStopTakesTheBlockThatWasAskedForAndThenQuits()
    {
        using LoopbackKraken server = new LoopbackKraken(Block(0), Block(1)).Start();
        KrakenSource source = Connect(server, finishMs: 60_000);
        AssertBlock(source);
        server.Gate.Reset();
        source.Read(_frames);

        Task stopping = Task.Run(source.Dispose);
        Assert.NotSame(stopping, await Task.WhenAny(stopping, Task.Delay(100)));
        server.Gate.Set();
        await stopping.WaitAsync(Eventually.Limit);
        Eventually.Holds(() => server.Requests.Last() == "q");
    }

    [Fact]
    public void NoGainIsAWarningAndOverdriveIsPassedOn()
    {
        using LoopbackKraken server = new LoopbackKraken(Block(0, (104, 0b100), (108, 0))).Start();
        using KrakenSource source = Connect(server);

        Assert.Contains("gain is 0 dB", Assert.Single(source.Info.Warnings));
        Assert.True(Next(source).IsOverdriven);
    }

    [Theory]
    [InlineData(28, 4u, "Set antennas")]
    [InlineData(64, BlockFrames + 1u, "kraken.maxBlockFrames")]
    public void AReceiverThatDoesNotMatchTheProfileIsRefused(int offset, uint value, string key)
    {
        using LoopbackKraken server = new LoopbackKraken(Block(0, (offset, value))).Start();
        Assert.Contains(key, Assert.Throws<BadInputException>(() => Connect(server)).Message);
    }

    [Theory]
    [InlineData(5, BlockFrames + 1, 64, BlockFrames + 1u, "kraken.maxBlockFrames")]
    [InlineData(4, BlockFrames, 28, 4u, "5 antennas")]
    [InlineData(5, BlockFrames, 0, 0u, "kraken.port")]
    public void AReceiverThatStartsLateAndDoesNotMatchIsExplainedOnce(
        int antennas, int frames, int offset, uint value, string words)
    {
        byte[] block = KrakenBlock(Make(frames, antennas), antennas, 0, (offset, value));
        using var server = new LoopbackKraken(block, block);
        using KrakenSource source = Connect(server);
        server.Start();

        Assert.Equal(FaultCause.BadFrame, Next(source).Cause);
        Assert.Contains(words, _notices.Take());
        Assert.Equal(FaultCause.BadFrame, Next(source).Cause);
        Assert.Null(_notices.Take());
    }

    private byte[] Block(uint index, params (int, uint)[] changes) => KrakenBlock(_values, 5, index, changes);

    private KrakenSource Connect(LoopbackKraken server, int finishMs = 0) => new(
        new KrakenSettings { Host = "127.0.0.1", Port = server.Port, MaxBlockFrames = BlockFrames, FinishMs = finishMs },
        _clock,
        _notices);

    private ReadResult Next(KrakenSource source, int filled = 0)
    {
        for (int reads = 0; reads < 1000; reads++)
        {
            if (source.Read(_frames.AsSpan(filled * 10)) is var result
                && result != ReadResult.Frames(0) && result != ReadResult.Gap())
            {
                return result;
            }
        }

        throw new TimeoutException("The source gave nothing.");
    }

    private void AssertBlock(KrakenSource source)
    {
        Array.Clear(_frames);
        for (int filled = 0; filled < BlockFrames;)
        {
            ReadResult result = Next(source, filled);
            Assert.Equal(ReadKind.Frames, result.Kind);
            filled += result.FrameCount;
        }

        Assert.Equal(_values, _frames);
    }

    /// <summary>Stands still unless it is moved, so that a loaded machine makes nothing stale.</summary>
    private sealed class Clock : TimeProvider
    {
        public long Ms { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => Ms;

        public override DateTimeOffset GetUtcNow() => DateTimeOffset.FromUnixTimeMilliseconds(Ms);
    }
}
