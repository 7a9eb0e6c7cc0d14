namespace Ncc.Embedded.Lab.Plots;

/// <summary>A result of any length in bounded memory: neighbours are joined as it grows, and no peak or fault is lost.</summary>
internal sealed class Timeline
{
    public const int MaxStretches = 900;

    private readonly List<Stretch> _stretches = [];
    private long _windowsPerStretch = 1;
    private double _lastIndex, _lastStart, _lastLength, _shift;

    public IReadOnlyList<Stretch> Stretches => _stretches;

    /// <summary>When a live result began; positions are seconds from then. Null for a recording, which counts frames.</summary>
    public DateTimeOffset? Began { get; set; }

    /// <summary>From the summary. A run that was cut off has none.</summary>
    public double? RateHz { get; set; }

    /// <summary>How often the count of windows started again, as it does in a log that several runs wrote.</summary>
    public int Restarts { get; private set; }

    /// <summary>Adds a window, which lasts until the one with the next index starts.</summary>
    public void Add(double index, double position, double statistic, double threshold, bool occupied, bool faulted)
    {
        if (_stretches.Count > 0)
        {
            EndLast(index - _lastIndex, position);
        }

        (_lastIndex, _lastStart) = (index, position + _shift);
        Append(new(_lastStart, _lastStart + _lastLength, statistic, statistic, threshold, 1, occupied ? 1 : 0, faulted ? 1 : 0));
    }

    private void EndLast(double indexStep, double nextPosition)
    {
        double step = nextPosition + _shift - _lastStart;
        Restarts += indexStep <= 0 ? 1 : 0;
        if (step <= 0)
        {
            // A new run, or a clock that was set back: the picture goes on from here.
            _shift += _lastLength - step;
        }
        else if (indexStep > 0)
        {
            _lastLength = step / indexStep;
        }

        double nextStart = nextPosition + _shift;
        double end = indexStep == 1 || step <= 0 ? nextStart : Math.Min(nextStart, _lastStart + _lastLength);
        _stretches[^1] = _stretches[^1] with { End = end };
    }

    private void Append(Stretch window)
    {
        if (_stretches.Count > 0 && _stretches[^1].Windows < _windowsPerStretch && !IsWideGap(window.Start - _stretches[^1].End))
        {
            _stretches[^1] = _stretches[^1].Join(window);
            return;
        }

        if (_stretches.Count == MaxStretches)
        {
            Halve();
        }

        _stretches.Add(window);
    }

    // Only a gap wide enough to see is kept. Few of those fit in a picture, so halving always makes room.
    private bool IsWideGap(double gap) => gap > (_lastStart - _stretches[0].Start) / (MaxStretches / 4);

    private void Halve()
    {
        List<Stretch> halved = [];
        bool lastIsSingle = false;
        foreach (Stretch stretch in _stretches)
        {
            lastIsSingle = !lastIsSingle || IsWideGap(stretch.Start - halved[^1].End);
            if (lastIsSingle)
            {
                halved.Add(stretch);
            }
            else
            {
                halved[^1] = halved[^1].Join(stretch);
            }
        }

        _stretches.Clear();
        _stretches.AddRange(halved);
        _windowsPerStretch *= 2;
    }
}
