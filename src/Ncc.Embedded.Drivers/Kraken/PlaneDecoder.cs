using Ncc.Embedded.Drivers.Encodings;

namespace Ncc.Embedded.Drivers.Kraken;

/// <summary>The bytes that follow a block's header.</summary>
internal interface IPayload
{
    /// <summary>They are valid until the next call.</summary>
    Span<byte> Fetch(long offset, int bytes);
}

/// <summary>Turns a block, which holds one whole antenna after another, into interleaved frames.</summary>
internal sealed class PlaneDecoder
{
    /// <summary>The most frames of one call: few enough to stay in the cache from decoding to interleaving.</summary>
    public const int StepFrames = 2048;

    private readonly float[] _plane = new float[StepFrames * 2];

    /// <summary>Decodes from frame <paramref name="first"/> towards <paramref name="end"/>, and says how many.</summary>
    public int Decode(IPayload payload, in KrakenHeader header, long first, long end, Span<float> frames)
    {
        int antennas = (int)header.Antennas, sampleBytes = 2 * header.Type.Bytes;
        int count = (int)Math.Min(Math.Min(StepFrames, frames.Length / (2 * antennas)), end - first);
        Span<float> plane = _plane.AsSpan(0, 2 * count);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            long offset = (antenna * header.PlaneBytes) + (first * sampleBytes);
            SampleDecoder.Decode(header.Type, payload.Fetch(offset, count * sampleBytes), plane);
            Interleaver.Place(plane, 1, frames, antenna, antennas);
        }

        return count;
    }
}
