using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Backgrounds.Spurs;

/// <summary>A line in a survey's spectra.</summary>
/// <param name="Bin">Its highest bin.</param>
/// <param name="Cycles">Its frequency in cycles per frame.</param>
/// <param name="Power">Its power, as a share of the first segment's and averaged over the antennas.</param>
/// <param name="Floor">The spectrum beside it, in the same unit.</param>
internal readonly record struct Tone(int Bin, double Cycles, double Power, double Floor);

/// <summary>Finds the pure tones that had one amplitude in every segment of a survey.</summary>
internal sealed class ToneFinder(SurveySpectra spectra, int antennas)
{
    // In cycles a segment: the Hann taper's main lobe ends at 2, and the floor is taken from 4 to 15 on either side.
    private const int LobeCycles = 2;
    private const int FirstFloorCycles = 4;
    private const int FloorCycles = 12;

    // A modulated signal spills beyond the main lobe. A tone puts 0.07% of its height there, and phase noise some more.
    private const double MaxSpill = 0.1;

    // A tone that is missing from one segment in 32 varies by more than this share of its amplitude.
    private const double MaxFlutter = 0.15;

    // A chance peak is listed in one survey of this many.
    private const double FalseToneProbability = 1e-3;

    private readonly Tone[] _tones = new Tone[4 * SpurSet.MaxCount];
    private readonly double[] _side = new double[FloorCycles];
    private readonly double _binsPerCycle = (double)spectra.Bins / spectra.SegmentFrames;
    private readonly double _z = PowerRatioLaw.NormalQuantile(FalseToneProbability / spectra.Bins);

    /// <summary>The strongest first. Valid until the next call.</summary>
    public ReadOnlySpan<Tone> Find()
    {
        // The median of a side is about as good as the mean of half of its values.
        double variance = 1.0 / (spectra.Count * antennas);
        double clearance = PowerRatioLaw.Quantile(_z, variance, variance / FloorCycles);
        int count = 0;
        for (int bin = 0; bin < spectra.Bins; bin++)
        {
            double height = spectra.Power(bin);
            if (height > Math.Max(spectra.Power(bin - 1), clearance * NoiseFloor.Loading) && height >= spectra.Power(bin + 1))
            {
                // The higher side, so that the edge of a filter's passband is no tone.
                double floor = Math.Max(Side(bin, -1), Side(bin, 1));
                if (height > clearance * floor && IsPure(bin, floor, variance) && IsSteady(bin, floor))
                {
                    count = Insert(Describe(bin, floor), count);
                }
            }
        }

        return _tones.AsSpan(0, count);
    }

    private double Beside(int bin, double cycles) => spectra.Power(bin + (int)Math.Round(cycles * _binsPerCycle));

    private double Side(int bin, int direction)
    {
        for (int step = 0; step < FloorCycles; step++)
        {
            _side[step] = Beside(bin, direction * (FirstFloorCycles + step));
        }

        return OrderStatistics.Select<double>(_side, FloorCycles / 2);
    }

    private bool IsPure(int bin, double floor, double variance)
    {
        double spill =
            Beside(bin, -LobeCycles) + Beside(bin, LobeCycles) + Beside(bin, -LobeCycles - 1) + Beside(bin, LobeCycles + 1);
        return spill / 4 < (MaxSpill * spectra.Power(bin)) + (floor * (1 + (2 * Math.Sqrt(variance))));
    }

    // Noise of power N gives a tone's amplitude the variance N / 2. Three times that allows for the estimate's scatter.
    private bool IsSteady(int bin, double floor) =>
        spectra.AmplitudeVariance(bin) < (3 * floor / (2 * antennas)) + (MaxFlutter * MaxFlutter * spectra.Power(bin));

    // The Hann taper's main lobe is nearly a parabola in decibels.
    private Tone Describe(int bin, double floor)
    {
        double left = Math.Log(spectra.Power(bin - 1)), middle = Math.Log(spectra.Power(bin)), right =
            Math.Log(spectra.Power(bin + 1));
        double shift = (right - left) / (2 * ((2 * middle) - left - right)), height =
            Math.Exp(middle + (shift * (right - left) / 4));
        return new Tone(bin, Math.IEEERemainder((bin + shift) / spectra.Bins, 1), (height - floor) / spectra.ToneHeight, floor);
    }

    private int Insert(Tone tone, int count)
    {
        int at = count;
        for (; at > 0 && _tones[at - 1].Power < tone.Power; at--)
        {
            if (at < _tones.Length)
            {
                _tones[at] = _tones[at - 1];
            }
        }

        if (at < _tones.Length)
        {
            _tones[at] = tone;
        }

        return Math.Min(count + 1, _tones.Length);
    }
}
