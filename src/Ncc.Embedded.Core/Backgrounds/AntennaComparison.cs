using System.Numerics;
using MathNet.Numerics;
using Ncc.Embedded.Core.Backgrounds.Measuring;
using Ncc.Embedded.Core.Backgrounds.Noise;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Fourier;
using static System.FormattableString;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>
/// Finds an antenna that misses the strong signals which the others hear, or that is not coherent with the next.
/// </summary>
internal sealed class AntennaComparison
{
    // Only a signal 10 dB over the noise in its band tells. An antenna misses it if it has it 20 dB weaker, and in the noise.
    private const double StrongExcess = 10;
    private const double MissedShare = 0.01;

    // One transmitter that strong gives a squared correlation of 0.83 or more on antennas that are in step.
    private const double MinCorrelation = 0.3;

    // A fade or a second transmitter passes. A fault shows in nine of ten windows.
    private const int TrialWindows = 32;
    private const double FaultyShare = 0.9;

    // A trial costs a transform in each window, so the next one waits.
    private const int RestWindows = 15 * TrialWindows;

    private readonly int _antennas;
    private readonly double[] _excesses;
    private readonly int[] _misses, _mismatches;
    private readonly string?[] _deaf, _incoherent;
    private int _windows, _restWindows;

    public AntennaComparison(int antennas)
    {
        (_antennas, _excesses) = (antennas, new double[antennas]);
        (_misses, _mismatches, _deaf, _incoherent) =
            (new int[antennas], new int[antennas], new string[antennas], new string[antennas]);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            _deaf[antenna] = Invariant($"Antenna {antenna} does not hear the strong signals that another hears. ")
                + "Check its cable and its gain. Until then the array is less sensitive.";
            _incoherent[antenna] = Invariant($"Antennas {antenna} and {antenna + 1} hear the same strong signals, but are not ")
                + "coherent. Check that they share one oscillator and that neither is late, or they hear only power.";
        }
    }

    /// <summary>Takes a window in which something stood out.</summary>
    public void Add(Background background, BackgroundWarnings warnings)
    {
        if (_restWindows > 0)
        {
            _restWindows--;
            return;
        }

        (Measurement window, Range band, double strongest) = (background.Window!, StrongestBand(background.Ratio.Values), 0);
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            AntennaNoise noise = background.Antennas[antenna];
            double power = window.Psd(antenna).Unit * Cells.Sum(window.Psd(antenna).Cells[band]);
            _excesses[antenna] = (power / (noise.Gain * Cells.Sum(noise.Floor.Shape[band]))) - 1;
            strongest = Math.Max(strongest, _excesses[antenna]);
        }

        if (!(strongest >= StrongExcess))
        {
            return;
        }

        WelchSpectra spectra = window.MeasureCross();
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            _misses[antenna] += _excesses[antenna] < Math.Max(1, MissedShare * strongest) && _excesses[antenna] < StrongExcess
                ? 1
                : 0;
            bool bothHear = antenna + 1 < _antennas && Math.Min(_excesses[antenna], _excesses[antenna + 1]) >= StrongExcess;
            _mismatches[antenna] += bothHear && Correlation(spectra, antenna, band) < MinCorrelation ? 1 : 0;
        }

        if (++_windows == TrialWindows)
        {
            Conclude(warnings);
        }
    }

    // The cells around the highest that are no more than 10 dB under it.
    private static Range StrongestBand(ReadOnlySpan<float> ratio)
    {
        int first = Peaks.IndexOfHighest(ratio), end = first + 1;
        float least = ratio[first] / 10;
        while (first > 0 && ratio[first - 1] > least)
        {
            first--;
        }

        while (end < ratio.Length && ratio[end] > least)
        {
            end++;
        }

        return first..end;
    }

    // Summed over the band before it is squared, so that a delay undoes it as a second oscillator does.
    private static double Correlation(WelchSpectra spectra, int antenna, Range band)
    {
        ReadOnlySpan<float> cross = spectra.Cross(antenna);
        return new Complex(Cells.Sum(cross[band]), Cells.Sum(cross[(cross.Length / 2)..][band])).MagnitudeSquared()
            / ((double)Cells.Sum(spectra.Power(antenna)[band]) * Cells.Sum(spectra.Power(antenna + 1)[band]));
    }

    private void Conclude(BackgroundWarnings warnings)
    {
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            warnings.RaiseOnce(ref _deaf[antenna], _misses[antenna] >= FaultyShare * _windows);
            warnings.RaiseOnce(ref _incoherent[antenna], _mismatches[antenna] >= FaultyShare * _windows);
        }

        Array.Clear(_misses);
        Array.Clear(_mismatches);
        (_windows, _restWindows) = (0, RestWindows);
    }
}
