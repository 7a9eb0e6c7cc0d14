using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Core.Tests.Sensing;

public sealed class HealthCheckTests
{
    private const int Antennas = 3, Channels = 2 * Antennas, Frames = 256;

    private readonly HealthCheck _check = new(Antennas, Frames, clipLevel: 1);
    private readonly float[] _window = new float[Frames * Channels];

    public HealthCheckTests()
    {
        var random = new Random(1);
        for (int at = 0; at < _window.Length; at++)
        {
            _window[at] = random.NextSingle() - 0.5f;
        }
    }

    [Fact]
    public void NoiseIsHealthy() => Assert.Equal(default, _check.Check(_window));

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.PositiveInfinity)]
    [InlineData(float.NegativeInfinity)]
    public void AValueThatIsNotFiniteIsAFaultWhereverItIs(float value)
    {
        for (int at = 0; at < _window.Length; at++)
        {
            (float kept, _window[at]) = (_window[at], value);
            Assert.Equal(FaultCause.NonFinite, _check.Check(_window).Fault);
            _window[at] = kept;
        }
    }

    [Theory]
    [InlineData(0, 0f, "dead-channel")]
    [InlineData(5, 0f, "dead-channel")]
    [InlineData(3, 0.25f, "stuck-channel")]
    [InlineData(2, 1f, "stuck-channel")]
    public void AChannelThatNeverMovesIsAFault(int channel, float value, string name)
    {
        Set(channel, 0, Frames, value);
        Assert.Equal(name, _check.Check(_window).Fault.Name());
    }

    [Theory]
    [InlineData(0, 128)]
    [InlineData(192, 256)]
    [InlineData(251, 256)]
    public void AnAntennaThatFreezesForPartOfTheWindowCastsDoubt(int from, int to)
    {
        Set(2, from, to, 0.1f);
        Set(3, from, to, 0.2f);
        Assert.Equal(new Health(FaultCause.None, FaultCause.StuckChannel, false), _check.Check(_window));
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(4)]
    [InlineData(12)]
    public void CoarselyQuantisedNoiseIsNotTakenForFrozen(double codes)
    {
        var random = new Random(2);
        for (int window = 0; window < 2000; window++)
        {
            foreach (ref float value in _window.AsSpan())
            {
                value = (float)Math.Round(codes * (random.NextDouble() - 0.5)) / 128;
            }

            Assert.Equal(default, _check.Check(_window));
        }
    }

    [Theory]
    [InlineData(2, -1f, false)]
    [InlineData(40, -1f, true)]
    [InlineData(40, 1f, true)]
    public void ClippingIsAFlagAndHeavyClippingCastsDoubt(int frames, float rail, bool isHeavy)
    {
        Set(4, 10, 10 + frames, rail);
        Assert.Equal(new Health(FaultCause.None, isHeavy ? FaultCause.Clipped : FaultCause.None, true), _check.Check(_window));
    }

    // The rail in steps, and the size of a step: 12 and 14 bits in 16, 12 at the top of 16, and 8 and 12 bits as floats.
    [Theory]
    [InlineData(2048, 1f / 32768, 0)]
    [InlineData(8192, 1f / 32768, 0)]
    [InlineData(2048, 16f / 32768, 0)]
    [InlineData(128, 1f / 128, 0)]
    [InlineData(2048, 1f, 0.9)]
    [InlineData(2048, 1f / 2048, -0.9)]
    public void ARailUnderFullScaleIsFound(int rail, float step, double offset)
    {
        var check = new HealthCheck(Antennas, Frames, float.PositiveInfinity);
        foreach (ref float value in _window.AsSpan())
        {
            value = step * (float)Math.Clamp(Math.Round(rail * (offset + (value * (offset == 0 ? 3 : 1)))), -rail, rail - 1);
        }

        Assert.Equal(new Health(FaultCause.None, FaultCause.Clipped, true), check.Check(_window));
    }

    [Theory]
    [InlineData(31, 63, 0.3f, true)]
    [InlineData(70, 102, 0.3f, true)]
    [InlineData(224, 256, 0.3f, true)]
    [InlineData(70, 102, 0f, false)]
    public void AGapOfZerosIsAFaultIfItsStepCouldPassForASignal(int from, int to, float offset, bool isFault)
    {
        foreach (ref float value in _window.AsSpan())
        {
            value += offset;
        }

        Set(2, from, to, 0);
        Set(3, from, to, 0);
        Health health = _check.Check(_window);
        Assert.Equal(FaultCause.StuckChannel, isFault ? health.Fault : health.Doubt);
    }

    [Theory]
    [InlineData(1f, 0f, true)]
    [InlineData(-1f, 0f, false)]
    [InlineData(0.8f, 0.05f, false)]
    public void IWiredToQIsNeverHealthy(float gain, float noise, bool isFault)
    {
        for (int at = 2; at < _window.Length; at += Channels)
        {
            _window[at + 1] = (gain * _window[at]) + (noise * _window[at + 1]);
        }

        Health health = _check.Check(_window);
        Assert.Equal(FaultCause.Undecidable, isFault ? health.Fault : health.Doubt);
    }

    [Fact]
    public void SlowNoiseOfOneStepThatRestsAtZeroIsNoGap()
    {
        for (int frame = 0; frame < Frames; frame++)
        {
            Set(2, frame, frame + 1, frame is >= 70 and < 110 ? 0 : 1f / 128);
            Set(3, frame, frame + 1, frame is >= 70 and < 110 ? 0 : frame / 10 % 2 / 128f);
        }

        Assert.Equal(default, _check.Check(_window));
    }

    [Fact]
    public void NarrowNoiseInShortWindowsIsNotTakenForIWiredToQ()
    {
        var check = new HealthCheck(antennas: 1, windowFrames: 16, clipLevel: 1);
        var random = new Random(4);
        float[] window = new float[32], poles = new float[8];
        for (int turn = 0; turn < 2000; turn++)
        {
            for (int at = 0; at < window.Length; at++)
            {
                window[at] = random.NextSingle() - 0.5f;
                for (int pole = at % 2; pole < poles.Length; pole += 2)
                {
                    window[at] = poles[pole] += 0.1f * (window[at] - poles[pole]);
                }
            }

            Assert.Equal(default, check.Check(window));
        }
    }

    [Theory]
    [InlineData(100)]
    [InlineData(Frames)]
    [InlineData(4 * Frames)]
    [InlineData(5003)]
    public void ARepeatedBufferOfAnyLengthCastsDoubtUntilFreshSamplesCome(int bufferFrames)
    {
        var random = new Random(3);
        float[] buffer = [.. Enumerable.Range(0, bufferFrames * Channels).Select(_ => random.NextSingle() - 0.5f)];
        int next = 0, settled = 2 + (2 * bufferFrames / Frames);
        for (int window = 0; window < 220; window++)
        {
            foreach (ref float value in _window.AsSpan())
            {
                value = window < 200 ? buffer[next++ % buffer.Length] : random.NextSingle() - 0.5f;
            }

            FaultCause doubt = _check.Check(_window).Doubt;
            Assert.True(window < settled || window >= 200 || doubt == FaultCause.Repeating, $"window {window}");
            Assert.True(window < 208 || doubt == FaultCause.None, $"window {window}");
        }
    }

    private void Set(int channel, int fromFrame, int toFrame, float value)
    {
        for (int frame = fromFrame; frame < toFrame; frame++)
        {
            _window[(frame * Channels) + channel] = value;
        }
    }
}
