using System.Numerics;

namespace Ncc.Embedded.Core.Backgrounds.Spurs;

/// <summary>The tones that are taken for the receiver's own. It follows their frequencies, and drops those that end.</summary>
internal sealed class SpurSet
{
    public const int MaxCount = 12;

    // Each fit takes a frame's worth of the window, so a short window keeps seven eighths for the signal.
    private const int FramesPerSpur = 8;

    // A spur is reviewed on this many frames, as many as the first survey needs, or on this many windows.
    private const int ReviewFrames = 4096;
    private const int ReviewWindows = 4;

    // An error of δ cycles a block leaves (πδ)² / 3 of a tone's power, which is 25 dB under it here.
    private const double HarmlessCycles = 0.03;

    // A spur may double its amplitude, as a gain step of 6 dB does. One whose amplitude halves twice has ended.
    private const double AmplitudeRange = 2;

    // The fit's error exceeds four times its RMS once in nine million.
    private const double FitErrors = 4;

    private readonly int _antennas, _capacity, _reviewWindows;
    private readonly double _blockFrames;
    private readonly double[] _cycles = new double[MaxCount];
    private readonly LearnedSpur[] _list = new LearnedSpur[MaxCount];
    private readonly Entry[] _entries = new Entry[MaxCount];

    public SpurSet(int antennas, int windowFrames, double blockFrames)
    {
        (_antennas, _blockFrames, _capacity) = (antennas, blockFrames, Math.Min(MaxCount, windowFrames / FramesPerSpur));
        _reviewWindows = Math.Max(ReviewWindows, ReviewFrames / windowFrames);
        for (int spur = 0; spur < MaxCount; spur++)
        {
            _entries[spur] = new Entry(antennas);
        }
    }

    public int Count { get; private set; }

    /// <summary>The frequencies to cancel. They change seldom, so that windows can be measured ahead of their turn.</summary>
    public ReadOnlySpan<double> Cycles => _cycles.AsSpan(0, Count);

    public ReadOnlySpan<LearnedSpur> List => _list.AsSpan(0, Count);

    public void Truncate(int count) => Count = Math.Min(Count, count);

    /// <summary>False if the set is full, or if the fit could not tell the tone from DC or from one that it has.</summary>
    public bool TryAdd(double cycles, ReadOnlySpan<double> powers, ReadOnlySpan<double> noise)
    {
        bool isNew = Count < _capacity && Math.Abs(cycles) * _blockFrames >= 1;
        foreach (double known in Cycles)
        {
            isNew &= Math.Abs(Math.IEEERemainder(cycles - known, 1)) * _blockFrames >= 1;
        }

        if (isNew)
        {
            Entry entry = _entries[Count];
            powers.CopyTo(entry.Powers);
            noise.CopyTo(entry.Noise);
            entry.Reset();
            _cycles[Count] = cycles;
            _list[Count++] = new LearnedSpur(cycles, 10 * Math.Log10(Level(powers, noise)));
        }

        return isNew;
    }

    /// <summary>The part of a fitted power that the spur cannot account for: a transmitter on the same frequency.</summary>
    public double Excess(int spur, int antenna, double fitted, double noise)
    {
        Entry entry = _entries[spur];
        double gain = Math.Max(1, noise / entry.Noise[antenna]);
        double most = (AmplitudeRange * Math.Sqrt(gain * entry.Powers[antenna])) + (FitErrors * Math.Sqrt(noise / _blockFrames));
        return fitted > most * most ? fitted - entry.Powers[antenna] : 0;
    }

    /// <summary>Takes a fit that no signal has disturbed. The last spur takes the place of one that has ended.</summary>
    public void Follow(int spur, Complex turn, ReadOnlySpan<double> fitted, ReadOnlySpan<double> noise, bool isIdle)
    {
        // Against the noise of now or of then, whichever flatters it, since a gain may or may not act on a spur.
        Entry entry = _entries[spur];
        entry.Shown += Math.Max(Level(fitted, noise), Level(fitted, entry.Noise));
        entry.Turn += turn;
        entry.WasIdle &= isIdle;
        if (++entry.Windows == _reviewWindows)
        {
            Review(spur, entry);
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

    private void Review(int spur, Entry entry)
    {
        double level = Level(entry.Powers, entry.Noise);
        if (entry.WasIdle && entry.Shown / entry.Windows < level / Math.Pow(AmplitudeRange, 4))
        {
            Count--;
            (_entries[spur], _entries[Count]) = (_entries[Count], entry);
            (_cycles[spur], _list[spur]) = (_cycles[Count], _list[Count]);
            return;
        }

        // Each half's phase has the variance 1 / (level × frames) from a block, so this is the error's standard deviation.
        double error = entry.Turn.Phase / Math.PI;
        double scatter = Math.Sqrt(2 / (level * _blockFrames * entry.Windows * _antennas)) / Math.PI;
        if (Math.Abs(error) > Math.Max(HarmlessCycles, 3 * scatter))
        {
            _cycles[spur] = Math.IEEERemainder(_cycles[spur] + (error / _blockFrames), 1);
            _list[spur] = _list[spur] with { Cycles = _cycles[spur] };
        }

        entry.Reset();
    }

    private sealed class Entry(int antennas)
    {
        public double[] Powers { get; } = new double[antennas];

        /// <summary>The noise when the spur was found.</summary>
        public double[] Noise { get; } = new double[antennas];

        public Complex Turn { get; set; }

        public double Shown { get; set; }

        public int Windows { get; set; }

        public bool WasIdle { get; set; }

        public void Reset() => (Turn, Shown, Windows, WasIdle) = (0, 0, 0, true);
    }
}
