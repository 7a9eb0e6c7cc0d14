using Ncc.Embedded.Core.Channels.Bank;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Channels.Floors;

/// <summary>A pure tone that has been steady since the start.</summary>
/// <param name="Bin">Where it lies in the band's spectrum.</param>
/// <param name="Power">Summed over its bins and averaged over the antennas, where one bin of passband noise is 1.</param>
internal readonly record struct Tone(double Bin, float Power);

/// <summary>Finds the pure tones of the first windows. A tone that begins later is a signal, however weak.</summary>
internal sealed class SpurFinder(BankLayout layout)
{
    public const int Windows = 16;
    public const int MostTones = 64;

    // Noise makes about one such peak in three million bins.
    private const double PeakGate = 5;

    // A tone's bins two to six resolutions away hold under 2% of its peak each. A modulated signal's hold more.
    private const int LobeResolutions = 2, FlankResolutions = 6;
    private const float LobeShare = 0.95f;

    // The two halves of the windows, each as a mean spectrum.
    private readonly float[] _early = new float[layout.Taper.Bins], _late = new float[layout.Taper.Bins];
    private readonly Tone[] _tones = new Tone[MostTones];
    private int _windows, _count;

    public ReadOnlySpan<Tone> Tones => _tones.AsSpan(0, _count);

    public void Forget()
    {
        (_windows, _count) = (0, 0);
        Array.Clear(_early);
        Array.Clear(_late);
    }

    /// <returns>True once, when the tones have just been found.</returns>
    public bool Add(BandSpectrum spectrum, ReadOnlySpan<AntennaFloor> floors)
    {
        if (_windows == Windows)
        {
            return false;
        }

        float[] sums = _windows < Windows / 2 ? _early : _late;
        for (int antenna = 0; antenna < floors.Length; antenna++)
        {
            ReadOnlySpan<float> power = spectrum.Power(antenna);
            float scale = floors[antenna].Scale / (floors.Length * Windows / 2);
            for (int bin = 0; bin < sums.Length; bin++)
            {
                sums[bin] += power[bin] * scale;
            }
        }

        if (++_windows == Windows)
        {
            Find();
        }

        return _windows == Windows;
    }

    private float Mean(int bin) => (_early[bin & (_early.Length - 1)] + _late[bin & (_late.Length - 1)]) / 2;

    private void Find()
    {
        int lobe = (int)Math.Round(LobeResolutions * layout.Taper.ResolutionBins);
        int flank = (int)Math.Round(FlankResolutions * layout.Taper.ResolutionBins);
        double variance = 1.0 / (Windows * layout.Antennas);
        double least = PowerRatioLaw.Quantile(PeakGate, variance, variance * layout.Taper.Variance(flank - lobe) / 2);
        for (int bin = 0; bin < _early.Length; bin++)
        {
            float peak = Mean(bin);
            if (peak > Mean(bin - 1) && peak >= Mean(bin + 1) && Describe(bin, lobe, flank, least) is Tone tone)
            {
                Keep(tone);
            }
        }
    }

    private Tone? Describe(int bin, int lobe, int flank, double least)
    {
        float peak = Mean(bin), below = 0, above = 0, excess = 0;
        for (int away = lobe + 1; away <= flank; away++)
        {
            (below, above) = (below + Mean(bin - away), above + Mean(bin + away));
        }

        // The higher side, so that the edge of a passband or of a signal is no tone.
        float noise = Math.Max(below, above) / (flank - lobe);
        bool isSteady = Math.Min(_early[bin], _late[bin]) - noise > (peak - noise) / 2;
        if (peak < least * noise || !isSteady)
        {
            return null;
        }

        for (int away = -lobe; away <= lobe; away++)
        {
            excess += Mean(bin + away) - noise;
        }

        // Near its top the main lobe's amplitude is about a triangle, whose centroid is the tone.
        float left = MathF.Sqrt(Math.Max(0, Mean(bin - 1) - noise)), right = MathF.Sqrt(Math.Max(0, Mean(bin + 1) - noise));
        float top = MathF.Sqrt(peak - noise), shift = Math.Clamp((right - left) / (top - Math.Min(left, right)) / 2, -0.5f, 0.5f);
        return float.IsFinite(shift) ? new Tone(bin + shift, Math.Max(excess, peak - noise) / LobeShare) : null;
    }

    // With too many, the strongest stay.
    private void Keep(Tone tone)
    {
        int weakest = 0;
        for (int at = 1; at < _count; at++)
        {
            weakest = _tones[at].Power < _tones[weakest].Power ? at : weakest;
        }

        if (_count < MostTones || tone.Power > _tones[weakest].Power)
        {
            _tones[_count < MostTones ? _count++ : weakest] = tone;
        }
    }
}
