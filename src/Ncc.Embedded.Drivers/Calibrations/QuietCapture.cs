using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Drivers.Calibrations;

/// <summary>
/// Reads a source into memory to calibrate on. Gaps and faults end a stretch, and very short stretches are left out.
/// </summary>
internal sealed class QuietCapture(ISampleSource source, TimeProvider time, StopSignal stop)
{
    private const int MostFloats = 1 << 24;
    private const int LeastStretchFrames = ResidualAnalysis.WindowFrames;
    private const int LiveSeconds = 10;
    private const int GraceSeconds = 15;

    private readonly SourceInfo _info = source.Info;
    private readonly List<ReadOnlyMemory<float>> _stretches = [];
    private int _start, _end;

    /// <summary>The most frames that are held: 64 MiB of them.</summary>
    public int MostFrames => MostFloats / (2 * _info.Antennas);

    /// <summary>All of a recording that fits, or ten seconds of a live source.</summary>
    public int DefaultFrames(bool isDevice) => (int)Math.Min(
        MostFrames,
        isDevice ? Math.Max(LiveSeconds * _info.RateHz ?? 0, 2 * Calibrator.LeastFrames(_info.Antennas)) : MostFrames);

    public int Faults { get; private set; }

    public FaultCause LastFault { get; private set; }

    /// <exception cref="IOException">The run was stopped, or the source gave faults instead of frames.</exception>
    public QuietSamples Read(int frames, bool isDevice)
    {
        int channels = 2 * _info.Antennas;
        float[] values = GC.AllocateUninitializedArray<float>((int)Math.Min(frames, _info.TotalFrames ?? frames) * channels);
        double mostSeconds = isDevice ? GraceSeconds + (3 * frames / _info.RateHz ?? 0) : double.PositiveInfinity;
        long started = time.GetTimestamp();
        for (ReadResult result = default; _end < values.Length && result.Kind != ReadKind.End;)
        {
            RequireTime(time.GetElapsedTime(started).TotalSeconds, mostSeconds);
            result = source.Read(values.AsSpan(_end));
            _end += result.FrameCount * channels;
            if (result.Kind != ReadKind.Frames)
            {
                EndStretch(values);
                (Faults, LastFault) = result.Kind == ReadKind.Fault ? (Faults + 1, result.Cause) : (Faults, LastFault);
            }
        }

        EndStretch(values);
        return new QuietSamples(_info.Name, _info.Antennas, _info.RateHz, _stretches) { ClipLevel = _info.ClipLevel };
    }

    private void EndStretch(float[] values)
    {
        if (_end - _start >= LeastStretchFrames * 2 * _info.Antennas)
        {
            _stretches.Add(values.AsMemory(_start.._end));
            _start = _end;
        }

        _end = _start;
    }

    private void RequireTime(double seconds, double mostSeconds)
    {
        if (stop.IsSet)
        {
            throw new IOException($"{_info.Name}: stopped before the calibration was made. Nothing was written.");
        }

        if (seconds > (_end == 0 && double.IsFinite(mostSeconds) ? GraceSeconds : mostSeconds))
        {
            string cause = Faults > 0 ? $"its last fault was {LastFault.Name()}" : "it is far below its rate";
            throw new IOException($"{_info.Name}: too few unbroken frames came to calibrate on; {cause}. Run `ncc-node doctor`.");
        }
    }
}
