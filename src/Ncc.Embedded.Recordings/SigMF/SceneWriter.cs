using System.Text;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Encodings;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Recordings.SigMF;

/// <summary>Writes a simulated scene, with each burst of its transmitter as an annotation.</summary>
internal static class SceneWriter
{
    private const int BlockFrames = 4096;

    public static void Write(SigMFWriter writer, SampleType type, SceneSettings settings, long frames, StopSignal stop)
    {
        var scene = new Scene(settings);
        var values = new float[BlockFrames * 2 * scene.Antennas];
        var stored = new byte[values.Length * type.Bytes];
        long? burstStart = null;
        while (scene.Position < frames && !stop.IsSet)
        {
            long first = scene.Position;
            Span<float> block = values.AsSpan(0, (int)Math.Min(BlockFrames, frames - first) * 2 * scene.Antennas);
            scene.Fill(block);
            SampleEncoder.Encode(type, block, stored);
            writer.WriteSamples(stored.AsSpan(0, block.Length * type.Bytes));
            for (long frame = first; frame < scene.Position; frame++)
            {
                burstStart = scene.IsOn(frame) ? burstStart ?? frame : EndBurst(writer, settings, burstStart, frame);
            }
        }

        EndBurst(writer, settings, burstStart, scene.Position);
    }

    private static long? EndBurst(SigMFWriter writer, SceneSettings settings, long? start, long end)
    {
        if (start is not null)
        {
            string label = settings.Modulation.ToString().ToUpperInvariant();
            string place = $"\"core:sample_start\": {start}, \"core:sample_count\": {end - start}";
            string truth = $"\"core:label\": \"{label}\", \"core:comment\": \"SNR {settings.SnrDb} dB\"";
            writer.WriteEntry(Encoding.UTF8.GetBytes($"{{{place}, {truth}}}"));
        }

        return null;
    }
}
