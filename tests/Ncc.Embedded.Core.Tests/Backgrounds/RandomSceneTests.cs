using System.Numerics;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Core.Tests.Backgrounds;

/// <summary>
/// Seeded scenes of spurs, transmitters, impulses and a dip behind an imperfect receiver, which all end in quiet.
/// </summary>
public sealed class RandomSceneTests
{
    private const int BusyWindows = 300, Windows = 800;

    // A low-pass filter that is 9 dB down at the band's edges.
    private static readonly Complex[] RollOff = [0.04, -0.07, 0.1, 0.9, 0.1, -0.07, 0.04];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 24)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void StrongSignalsAreHeardAndQuietAirIsIdleAgain(int seed)
    {
        var random = new Random(seed);
        double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
        var air = new Air(seed % 6 == 0 ? 3 : seed % 3 == 0 ? 2 : 1, Windows, 512, seed);
        for (int spurs = random.Next(3); spurs > 0; spurs--)
        {
            (double cycles, double amplitude) = (Between(-0.45, 0.45), Air.Amplitude(Between(-24, -14)));
            air.Add((antenna, frame) => amplitude * Air.Turn((cycles * frame) + (0.3 * antenna)));
        }

        var strong = new List<(double Centre, double Width, Range Windows)>();
        for (int signals = random.Next(2, 7); signals > 0; signals--)
        {
            int from = random.Next(4) == 0 ? 0 : random.Next(20, 250), to = Math.Min(BusyWindows, from + random.Next(5, 200));
            (double width, double snrDb) = (Math.Pow(10, Between(-2, -0.1)), Between(-10, 30));
            double centre = Between(-1, 1) * (0.43 - (width / 2));
            air.Send((Waveform)random.Next(Enum.GetValues<Waveform>().Length), width, centre, snrDb, from, to);
            strong.AddRange(snrDb > 10 && from > 0 && width < 0.3 ? [(centre, width, (from + 1)..to)] : []);
        }

        HashSet<int> clicks =
            [.. Enumerable.Range(0, random.Next(3) == 0 ? 150 : 0).Select(_ => random.Next(BusyWindows * air.Frames))];
        (int dip, int dipFrames) = (random.Next(50, 290) * air.Frames, random.Next(3) == 0 ? random.Next(50, 1200) : 0);
        double dipGain = Between(0.03, 0.6);
        air.Add((_, frame) => clicks.Contains(frame) ? 32 : 0, 0, BusyWindows);
        air.Change((_, frame, value) => frame >= dip && frame < dip + dipFrames ? dipGain * value : value);
        Complex dc = Air.Amplitude(Between(-10, 25)) * Air.Turn(random.NextDouble());
        air.Filter(random.Next(2) == 0 ? _ => RollOff : _ => [1]);
        air.Change((_, _, value) => value + (0.02 * Complex.Conjugate(value)) + dc);

        Assert.All(air.HearBothWays(), heard =>
        {
            heard.AssertQuiet(^200..);
            Assert.All(strong, signal => heard.AssertHeard(signal.Windows));

            // A signal that lies across a channel's edge may be on the other side for a whole window.
            Assert.All(
                strong.Where(signal => Math.Abs(Math.IEEERemainder(signal.Centre, 1.0 / 8)) + (signal.Width / 2) < 1.0 / 16),
                signal => heard.AssertHeardAt(signal.Centre, signal.Windows));
        });
    }
}
