using System.Numerics;
using MathNet.Numerics;
using Ncc.Embedded.Core.Backgrounds.Measuring;
using Ncc.Embedded.Core.Kernels.Fourier;

namespace Ncc.Embedded.Core.Backgrounds.Spurs;

/// <summary>The tones that are taken for the receiver's own. It follows their frequencies, and drops those that end.</summary>
internal sealed class SpurSet
{
    // Each fit takes a frame's worth of the window, so a short window keeps seven eighths for the signal.
    private const int FramesPerSpur = 8;

    // In cycles a block, the main lobe of the fit's taper ends before this.
    private const double LeastDistance = 1.5;

    // A spur's frequency is reviewed after these many fits, once their SNRs add up to enough for the turn's error to be normal.
    // Evidence that decides nothing is kept for up to these many.
    private const int ReviewFits = 4;
    private const double ReviewSnr = 64;
    private const int MostReviewFits = 64;

    // A fit over n frames holds this much of the noise, over n. If a tone is not twice as strong as that, its phase is no guide.
    private const double FitNoise = 1.2;
    private const double LeastFollowedSnr = 2;

    // An error of δ cycles a block leaves (πδ)² / 3 of a tone's power, which is 25 dB under it here.
    private const double HarmlessCycles = 0.03;

    // A spur may double its amplitude, as a gain step of 6 dB does. One whose amplitude has halved is missing.
    private const double AmplitudeRange = 2;

    // The fit's error exceeds four times its RMS once in nine million.
    private const double FitErrors = 4;

    // A tone that is absent for half as long as it was heard, or for a minute, was a beacon. The first few windows prove nothing.
    private const int LeastAbsentWindows = 16;

    // A spur that was lost while a signal covered it is looked for this far away, in cycles per frame.
    private const double RecaptureCycles = 0.02;

    private readonly int _antennas, _capacity, _windowFrames;
    private readonly long _mostAbsentWindows;
    private readonly double _blockFrames;
    private readonly double[] _cycles = new double[ToneCanceller.MostTones];
    private readonly LearnedSpur[] _list = new LearnedSpur[ToneCanceller.MostTones];
    private readonly Entry[] _entries;

    /// <param name="plan">The window.</param>
    /// <param name="antennas">The antennas in a frame.</param>
    /// <param name="minuteWindows">The windows in a minute.</param>
    public SpurSet(SegmentPlan plan, int antennas, long minuteWindows)
    {
        (_antennas, _windowFrames, _mostAbsentWindows) = (antennas, plan.Frames, minuteWindows);
        (_blockFrames, _capacity) = ((double)plan.Frames / ToneCanceller.BlocksOf(plan), plan.Frames / FramesPerSpur);
        _entries = [.. _cycles.Select(_ => new Entry(antennas))];
    }

    public int Count { get; private set; }

    /// <summary>Is told the frequency of a spur that has turned out to be a beacon.</summary>
    public Action<double>? Ended { get; set; }

    /// <summary>Is told that a spur has been missing for half of the least time that ends it, and may have moved.</summary>
    public Action? Missed { get; set; }

    /// <summary>The frequencies to cancel. They change seldom, so that windows can be measured ahead of their turn.</summary>
    public ReadOnlySpan<double> Cycles => _cycles.AsSpan(0, Count);

    public ReadOnlySpan<LearnedSpur> List => _list.AsSpan(0, Count);

    /// <summary>A calibration or the user's wish to forget has declared it the receiver's, however strong it is.</summary>
    public bool IsVouched(int spur) => _entries[spur].IsVouched;

    public void Truncate(int count) => Count = Math.Min(Count, count);

    /// <summary>Does nothing if the set is full, or if the fit could not tell the tone from DC or from one that it has.</summary>
    public void TryAdd(double cycles, ReadOnlySpan<double> powers, ReadOnlySpan<double> noise, bool isVouched)
    {
        if (Find(cycles) is int known)
        {
            // The survey's segments give a finer frequency than short windows do.
            _entries[known].IsVouched |= isVouched;
            Retune(known, _windowFrames < ToneCanceller.LeastSurveyFrames ? cycles : _cycles[known]);
        }
        else if (Count < Math.Min(_capacity, _entries.Length) && Math.Abs(cycles) * _blockFrames >= LeastDistance)
        {
            _entries[Count].Start(powers, noise, isVouched);
            _cycles[Count] = cycles;
            _list[Count++] = new LearnedSpur(cycles, 10 * Math.Log10(Level(powers, noise)));
        }
    }

    /// <summary>Moves a spur that is missing from its place to a tone of its own strength nearby.</summary>
    public bool TryRecapture(double cycles, ReadOnlySpan<double> powers)
    {
        for (int spur = 0; spur < Count; spur++)
        {
            Entry entry = _entries[spur];
            double strength = Level(powers, entry.Noise) / Level(entry.Powers, entry.Noise);
            if (entry.IsMissing && Find(cycles, spur) is null && Distance(spur, cycles) < RecaptureCycles
                && Math.Abs(Math.Log(strength)) < Math.Log(AmplitudeRange))
            {
                Retune(spur, cycles);
                return true;
            }
        }

        return false;
    }

    /// <summary>The power of a spur's fit in this window.</summary>
    public static double Fitted(Measurement window, int spur, int antenna)
    {
        double sum = 0;
        foreach (Complex amplitude in window.Tone(spur, antenna))
        {
            sum += amplitude.MagnitudeSquared();
        }

        return sum / window.Tone(spur, antenna).Length;
    }

    /// <summary>The part of a fit that the spur cannot account for: a transmitter on the same frequency.</summary>
    public double Excess(Measurement window, int spur, int antenna, double noise)
    {
        Entry entry = _entries[spur];
        double gain = Math.Max(1, noise / entry.Noise[antenna]), fitted = Fitted(window, spur, antenna);
        double most = (AmplitudeRange * Math.Sqrt(gain * entry.Powers[antenna])) + (FitErrors * Math.Sqrt(noise / _blockFrames));
        return fitted > most * most ? fitted - entry.Powers[antenna] : 0;
    }

    /// <summary>Takes a window's fit. The last spur takes the place of one that has ended.</summary>
    /// <param name="window">Its fits.</param>
    /// <param name="spur">Which of them.</param>
    /// <param name="noise">Each antenna's noise.</param>
    /// <param name="density">
    /// The share of that noise which its PSD has at the spur, as a floor may hold a signal elsewhere.
    /// </param>
    /// <param name="isCovered">A signal lies around the spur, so that the fit tells nothing.</param>
    /// <param name="isQuiet">Nothing stands out at the spur's own frequency either.</param>
    public void Follow(Measurement window, int spur, ReadOnlySpan<double> noise, double density, bool isCovered, bool isQuiet)
    {
        Entry entry = _entries[spur];
        entry.HasLast &= window.HadHistory && !isCovered;
        if (isCovered)
        {
            return;
        }

        // Against the noise of now or of then, whichever flatters it, since a gain may or may not act on a spur.
        double level = Level(entry.Powers, entry.Noise), snr = level * _blockFrames / FitNoise;
        double shown = -density * FitNoise / _blockFrames;
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            shown += Fitted(window, spur, antenna) / Math.Min(noise[antenna], entry.Noise[antenna]) / _antennas;
            AddTurns(entry, window.Tone(spur, antenna), antenna, Phasor.Of(_cycles[spur] * _windowFrames));
        }

        entry.Fits += window.Tone(spur, 0).Length - (entry.HasLast ? 0 : 1);
        entry.HasLast = true;
        entry.Shown = double.Lerp(entry.Shown, shown / level, 1.0 / ReviewFits);
        (entry.Heard, entry.Absent) = !entry.IsMissing ? (entry.Heard + 1, 0L) : (entry.Heard, entry.Absent + (isQuiet ? 1 : 0));
        if (isQuiet && entry.Absent == LeastAbsentWindows / 2)
        {
            Missed?.Invoke();
        }

        if (entry.Absent > Math.Clamp(entry.Heard / 2, LeastAbsentWindows, _mostAbsentWindows))
        {
            Ended?.Invoke(_cycles[spur]);
            Remove(spur);
        }
        else if (shown * AmplitudeRange * AmplitudeRange < level || snr * _antennas < LeastFollowedSnr)
        {
            (entry.Turn, entry.Fits) = (0, 0);
        }
        else if (entry.Fits >= Math.Max(ReviewFits, ReviewSnr / (snr * _antennas)))
        {
            Review(spur, entry, snr);
        }
    }

    private static double Level(ReadOnlySpan<double> powers, ReadOnlySpan<double> noise)
    {
        double sum = 0;
        for (int antenna = 0; antenna < powers.Length; antenna++)
        {
            sum += powers[antenna] / noise[antenna];
        }

        return sum / powers.Length;
    }

    // A tone on the frequency that was fitted has one phase in every block.
    private static void AddTurns(Entry entry, ReadOnlySpan<Complex> amplitudes, int antenna, Complex windowTurn)
    {
        Complex last = entry.HasLast ? entry.Last[antenna] : 0;
        foreach (Complex amplitude in amplitudes)
        {
            entry.Turn += amplitude * Complex.Conjugate(last) / entry.Noise[antenna];
            last = amplitude;
        }

        entry.Last[antenna] = last * windowTurn;
    }

    // The spur, other than one, that the fit cannot tell from a frequency.
    private int? Find(double cycles, int except = -1)
    {
        for (int spur = 0; spur < Count; spur++)
        {
            if (spur != except && Distance(spur, cycles) * _blockFrames < LeastDistance)
            {
                return spur;
            }
        }

        return null;
    }

    private void Remove(int spur)
    {
        Count--;
        (_entries[spur], _entries[Count]) = (_entries[Count], _entries[spur]);
        (_cycles[spur], _list[spur]) = (_cycles[Count], _list[Count]);
    }

    private double Distance(int spur, double cycles) => Math.Abs(Math.IEEERemainder(cycles - _cycles[spur], 1));

    // Over n turns at an SNR of s, the phase errors cancel but for the two ends, 1 / (s n²), and noise times noise, 1 / (2 s² n).
    private void Review(int spur, Entry entry, double snr)
    {
        double error = entry.Turn.Phase / Math.Tau, n = entry.Fits;
        double scatter = Math.Sqrt(((1 / (snr * n * n)) + (1 / (2 * snr * snr * n))) / _antennas) / Math.Tau;
        if (Math.Abs(error) > Math.Max(HarmlessCycles, FitErrors * scatter))
        {
            Retune(spur, _cycles[spur] + (error / _blockFrames));

            // Two fits of one tone would subtract it twice.
            if (Find(_cycles[spur], spur) is not null)
            {
                Remove(spur);
            }
        }
        else if (FitErrors * scatter < HarmlessCycles || n >= MostReviewFits)
        {
            (entry.Turn, entry.Fits) = (0, 0);
        }
    }

    private void Retune(int spur, double cycles)
    {
        _cycles[spur] = Math.IEEERemainder(cycles, 1);
        _list[spur] = _list[spur] with { Cycles = _cycles[spur] };
        (_entries[spur].Turn, _entries[spur].Fits, _entries[spur].HasLast) = (0, 0, false);
    }

    private sealed class Entry(int antennas)
    {
        public double[] Powers { get; } = new double[antennas];

        /// <summary>The noise when the spur was found.</summary>
        public double[] Noise { get; } = new double[antennas];

        /// <summary>The last fit, with its phase carried on to the next window.</summary>
        public Complex[] Last { get; } = new Complex[antennas];

        public bool HasLast { get; set; }

        public bool IsVouched { get; set; }

        /// <summary>The sum of the turns from one fit to the next, and their count.</summary>
        public Complex Turn { get; set; }

        public int Fits { get; set; }

        /// <summary>The recent fits' power over the power that it was found with.</summary>
        public double Shown { get; set; }

        public long Heard { get; set; }

        public long Absent { get; set; }

        public bool IsMissing => Shown < 1 / (AmplitudeRange * AmplitudeRange);

        public void Start(ReadOnlySpan<double> powers, ReadOnlySpan<double> noise, bool isVouched)
        {
            powers.CopyTo(Powers);
            noise.CopyTo(Noise);
            (IsVouched, HasLast, Turn, Fits, Shown, Heard, Absent) = (isVouched, false, 0, 0, 1, 0, 0);
        }
    }
}
