using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Backgrounds.Spurs;

/// <summary>
/// Looks for the receiver's spurs in the first quiet frames of a run. A spur is a steady pure tone that is there from the
/// start, and that is weaker than the noise or was there during the calibration. A tone that comes later is a transmitter.
/// </summary>
internal sealed class SpurSurvey
{
    // A tone 16 dB under the noise stands 12 dB over it in a segment of this length. Longer ones match the scan's bins.
    private const int MinSegmentFrames = 1024;

    // The list is drawn up after 2, 4, 8, 16 and 32 segments: soon for the strong spurs, and later for the weak ones.
    // It takes four to tell a steady tone from slow modulation, so an earlier list is only a draft.
    private const int DraftSegments = 2;
    private const int FirmSegments = 4;
    private const int LastListSegments = 32;

    // A segment that differs this much in power from the first has a transmitter more, or one fewer.
    private const double OtherScene = 2;

    // 1 dB under the noise, so that a tone as strong as the noise is always a signal.
    private const double MaxLevel = 0.8;

    private readonly int _antennas;
    private readonly SpurSet _spurs;
    private readonly CalibratedNoise? _calibration;
    private readonly SurveySpectra _spectra;
    private readonly ToneFinder _finder;
    private readonly WindowMoments _moments;
    private readonly float[] _segment;
    private readonly double[] _powers, _noise;
    private int _filled, _firmSpurs;

    public SpurSurvey(SpurSet spurs, int antennas, int bins, CalibratedNoise? calibration)
    {
        (_spurs, _antennas, _calibration) = (spurs, antennas, calibration);
        _spectra = new SurveySpectra(antennas, Math.Max(bins, MinSegmentFrames));
        _finder = new ToneFinder(_spectra, antennas);
        _moments = new WindowMoments(antennas);
        _segment = new float[2 * antennas * _spectra.SegmentFrames];
        (_powers, _noise) = (new double[antennas], new double[antennas]);
    }

    /// <summary>The next window does not follow on from the last.</summary>
    public void Restart() => _filled = 0;

    /// <summary>Begins anew, because what was heard so far was not the noise.</summary>
    public void Reopen()
    {
        _spectra.Clear();
        _firmSpurs = _spurs.Count;
    }

    /// <param name="window">The samples as they came.</param>
    /// <param name="hasHeardNoise">Some window has been idle, so the start is over.</param>
    /// <param name="noiseBounds">What each antenna's noise is known not to exceed.</param>
    /// <returns>The place in the set from which the spurs are new.</returns>
    public int Feed(ReadOnlySpan<float> window, bool hasHeardNoise, ReadOnlySpan<double> noiseBounds)
    {
        int firstNew = SpurSet.MaxCount;
        while (!window.IsEmpty && !(hasHeardNoise && _spectra.Count == LastListSegments))
        {
            int taken = Math.Min(window.Length, _segment.Length - _filled);
            window[..taken].CopyTo(_segment.AsSpan(_filled));
            window = window[taken..];
            _filled = (_filled + taken) % _segment.Length;
            if (_filled == 0 && TryAddSegment(hasHeardNoise) && int.IsPow2(_spectra.Count)
                && (_spectra.Count >= DraftSegments || _calibration is not null))
            {
                _spurs.Truncate(_spectra.Count <= FirmSegments ? _firmSpurs : SpurSet.MaxCount);
                firstNew = Math.Min(firstNew, _spurs.Count);
                DrawUpList(noiseBounds);
            }
        }

        return firstNew;
    }

    private bool TryAddSegment(bool hasHeardNoise)
    {
        _moments.Measure(_segment);
        (bool isLouder, bool isQuieter) = (false, false);
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            _powers[antenna] = _moments.Power(antenna);
            isLouder |= !(_powers[antenna] > 0)
                || (_spectra.Count > 0 && _powers[antenna] > OtherScene * _spectra.Scales[antenna]);
            isQuieter |= _spectra.Count > 0 && OtherScene * _powers[antenna] < _spectra.Scales[antenna];
        }

        if (isQuieter && !isLouder && !hasHeardNoise)
        {
            _spurs.Truncate(0);
            Reopen();
        }

        if (isLouder || _spectra.Count == LastListSegments)
        {
            return false;
        }

        _spectra.Add(_segment, _moments.Mean, _powers);
        return true;
    }

    private void DrawUpList(ReadOnlySpan<double> noiseBounds)
    {
        ReadOnlySpan<Tone> tones = _finder.Find();
        bool areWeak = true;
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            double lines = 0, scale = _spectra.Scales[antenna];
            foreach (Tone tone in tones)
            {
                lines += PowerOn(antenna, tone);
            }

            _noise[antenna] = Math.Min(Math.Max(scale - lines, NoiseFloor.Loading * scale), noiseBounds[antenna]);
            areWeak &= lines < MaxLevel * _noise[antenna];
        }

        foreach (Tone tone in tones)
        {
            for (int antenna = 0; antenna < _antennas; antenna++)
            {
                _powers[antenna] = PowerOn(antenna, tone);
            }

            if (_calibration?.Holds(tone.Cycles, tone.Power, tone.Floor) ?? areWeak)
            {
                _spurs.TryAdd(tone.Cycles, _powers, _noise);
            }
        }
    }

    private double PowerOn(int antenna, Tone tone) => _spectra.Scales[antenna] * tone.Power
        * Math.Max(0, _spectra.Power(tone.Bin, antenna) - tone.Floor) / (_spectra.Power(tone.Bin) - tone.Floor);
}
