using Ncc.Embedded.Core.Backgrounds.Spurs;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>
/// One core's measurements for a background, made ahead of their turn with the spurs that it last knew of. Those seldom
/// change, and a window that was measured with others is measured again in its turn.
/// </summary>
internal sealed class BandMeasurer
{
    private readonly Background _background;
    private readonly BandMeasurement[] _measurements;
    private readonly (bool HasSpectrum, long SpurChanges)[] _outcomes;
    private readonly double[] _cycles = new double[SpurSet.MaxCount];
    private int _spurs;
    private long _spurChanges;

    public BandMeasurer(Background background, int places)
    {
        (_background, _measurements, _outcomes) = (background, new BandMeasurement[places], new (bool, long)[places]);
        for (int place = 0; place < places; place++)
        {
            _measurements[place] = background.NewMeasurement();
        }
    }

    /// <summary>Null if the window has no spectrum.</summary>
    public BandMeasurement? this[int place] => _outcomes[place].HasSpectrum ? _measurements[place] : null;

    public void Measure(int place, ReadOnlySpan<float> window) =>
        _outcomes[place] = (_measurements[place].TryMeasure(window, _cycles.AsSpan(0, _spurs)), _spurChanges);

    /// <summary>In the window's turn, does what <see cref="Background.TryMeasure"/> would.</summary>
    /// <returns>Whether it had to be measured again.</returns>
    public bool Submit(int place, ReadOnlySpan<float> window, bool mayLearn)
    {
        ReadOnlySpan<double> cycles = _background.Survey(window, mayLearn);
        if (!cycles.SequenceEqual(_cycles.AsSpan(0, _spurs)))
        {
            cycles.CopyTo(_cycles);
            (_spurs, _spurChanges) = (cycles.Length, _spurChanges + 1);
        }

        bool isOutdated = _outcomes[place].SpurChanges != _spurChanges;
        if (isOutdated)
        {
            Measure(place, window);
        }

        _background.Window = _measurements[place];
        return isOutdated;
    }
}
