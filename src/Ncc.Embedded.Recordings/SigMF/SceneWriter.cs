using System.Text;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Encodings;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Recordings.SigMF;

/// <summary>Writes a simulated scene, with each burst of each transmitter as an annotation.</summary>
internal static class SceneWriter
{
    private const int BlockFrames = 4096;

    public static void Write(SigMFWriter writer, SampleType type, SceneSettings settings, long frames, StopSignal stop)
    {
        var scene = new Scene(settings);
        var values = new float[BlockFrames * 2 * scene.Antennas];
        var stored = new byte[values.Length * type.Bytes];
        Bursts[] transmitters = Transmitters(settings, writer.Info);
        while (scene.Position < frames && !stop.IsSet)
        {
            Span<float> block = values.AsSpan(0, (int)Math.Min(BlockFrames, frames - scene.Position) * 2 * scene.Antennas);
            scene.Fill(block);
            SampleEncoder.Encode(type, block, stored);
            writer.WriteSamples(stored.AsSpan(0, block.Length * type.Bytes));
            Annotate(writer, transmitters, isLast: false);
        }

        Annotate(writer, transmitters, isLast: true);
    }

    private static Bursts[] Transmitters(SceneSettings settings, SourceInfo info)
    {
        if (settings.Emitters.Count > 0 || settings.OnFrames == 0)
        {
            return [.. settings.Emitters.Select(emitter => new Bursts(emitter, emitter.Waveform.ToString(), info))];
        }

        // The scene's own transmitter is unfiltered, so what passes one edge of the band comes in at the other.
        double width = (1 + Transmitter.RollOff) / settings.FramesPerSymbol;
        bool fits = Math.Abs(settings.CarrierOffsetCycles) + (width / 2) <= 0.5;
        var alike = new EmitterSettings(Waveform.Bpsk, fits ? settings.CarrierOffsetCycles : 0, fits ? width : 1, settings.SnrDb)
        {
            StartFrame = settings.OffFrames,
            OnFrames = settings.OnFrames,
            OffFrames = settings.OffFrames,
        };
        return [new Bursts(alike, settings.Modulation.ToString(), info)];
    }

    // SigMF wants annotations in the order of their starts, so a burst waits for all that began before it to end.
    private static void Annotate(SigMFWriter writer, Bursts[] transmitters, bool isLast)
    {
        while (transmitters.MinBy(bursts => bursts.Start) is { } first
            && first.Start < writer.Frames && (isLast || first.End <= writer.Frames))
        {
            writer.WriteEntry(first.TakeAnnotation(writer.Frames));
        }
    }

    /// <summary>One transmitter's next burst that has no annotation yet.</summary>
    private sealed class Bursts(EmitterSettings emitter, string label, SourceInfo info)
    {
        public long Start { get; private set; } = emitter.StartFrame;

        public long End => Start + (emitter.OffFrames == 0 ? EmitterSettings.Forever : emitter.OnFrames);

        public byte[] TakeAnnotation(long framesWritten)
        {
            string annotation =
                $"{{\"core:sample_start\": {Start}, \"core:sample_count\": {Math.Min(End, framesWritten) - Start}, "
                + $"\"core:freq_lower_edge\": {Hertz(emitter.LowerEdgeCycles)}, "
                + $"\"core:freq_upper_edge\": {Hertz(emitter.UpperEdgeCycles)}, "
                + $"\"core:label\": \"{label.ToUpperInvariant()}\", \"core:comment\": \"SNR {emitter.SnrDb} dB\"}}";
            Start = End + emitter.OffFrames;
            return Encoding.UTF8.GetBytes(annotation);
        }

        private double Hertz(double cycles) => Math.Round((info.CenterHz ?? 0) + (cycles * (info.RateHz ?? 1)), 6);
    }
}
