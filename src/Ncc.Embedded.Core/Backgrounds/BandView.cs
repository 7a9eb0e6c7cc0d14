using Ncc.Embedded.Core.Backgrounds.Spurs;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>The last window beside the floors. It is worked out only if someone looks.</summary>
internal sealed class BandView(SegmentPlan plan, BandMemory memory, LevelWatch[] levels, SpurSet spurs) : IBandView
{
    // A floor that is guessed from a busy band is known less well than one learned from idle windows.
    private const double GuessError = 0.1;

    private readonly float[] _ratio = new float[plan.Bins], _floors = new float[levels.Length * plan.Bins];
    private BandMeasurement? _window;
    private bool _isCurrent;

    public int Antennas => levels.Length;

    public int Bins => plan.Bins;

    public ReadOnlySpan<float> Ratio
    {
        get
        {
            Update();
            return _ratio;
        }
    }

    public ReadOnlySpan<LearnedSpur> Spurs => spurs.List;

    public ReadOnlySpan<float> Power(int antenna) => _window is null ? Floor(antenna) : _window.Spectrum(antenna);

    public ReadOnlySpan<float> Floor(int antenna)
    {
        Update();
        return _floors.AsSpan(antenna * Bins, Bins);
    }

    public double RatioQuantile(int bins, double probability)
    {
        double variance = plan.Variance(bins) / Antennas;
        double gainVariance = plan.Variance(memory.FilledShare * Bins / 2) / Antennas;
        double floorVariance =
            BandScan.FloorVariance(variance, memory.FloorWindows) + (memory.HasLearned ? 0 : GuessError * GuessError);
        return PowerRatioLaw.Quantile(PowerRatioLaw.NormalQuantile(probability), variance, gainVariance + floorVariance);
    }

    public void Show(BandMeasurement window) => (_window, _isCurrent) = (window, false);

    private void Update()
    {
        if (_isCurrent || _window is null)
        {
            return;
        }

        _isCurrent = true;
        Array.Clear(_ratio);
        for (int antenna = 0; antenna < Antennas; antenna++)
        {
            // Under a signal that fills the band, the noise is what it was.
            NoiseFloor floor = memory.Floor(antenna);
            double gain = memory.Gain(antenna);
            gain = gain * floor.MeanPower > levels[antenna].Ceiling ? levels[antenna].Noise / floor.MeanPower : gain;
            memory.AddRatio(_window, antenna, gain, _ratio);
            for (int bin = 0; bin < Bins; bin++)
            {
                _floors[(antenna * Bins) + bin] = (float)(gain * floor.Shape[bin]);
            }
        }
    }
}
