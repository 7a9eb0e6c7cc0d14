using System.Numerics;
using Ncc.Embedded.Core.Backgrounds.Measuring;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Backgrounds.Noise;

/// <summary>Cuts out of a floor what cannot be noise, whenever it began and however slowly.</summary>
internal sealed class UpperOutline
{
    /// <summary>A guess from the noise beside a hump is worth about this many windows.</summary>
    public const int GuessWindows = 4;

    // No receiver's noise has a hump that is narrower than this share of the band and this many times as high as its foot. The
    // ripple of the real receivers tried is under 6 dB. An echo can cut notches of 12 dB, so the last two feet are blurred.
    private readonly (double Share, float Height, bool IsBlurred)[] _humps =
        [(1.0 / 16, 2.5f, false), (1.0 / 3, 24, false), (1.0 / 5, 4, true), (1.0 / 3, 8, true)];

    // Behind one pole, noise rises towards 0 Hz by 6 dB an octave. On a lone antenna that is allowed for one octave.
    private const double LonePole = 4;

    // A lone antenna's passband holds the middle eighth of the band, to within 9 dB, and neither side is 15 dB over the other.
    // An array's noise may lie anywhere, because its detectors hear a wide signal.
    private const float OverMiddle = 8;
    private const float OverMirror = 30;

    // A calibration's few lags follow a spectrum to within 3 dB.
    private const float OverCalibration = 2;

    // A hump ends where it is less than 1.8 dB over its foot.
    private const float Skirt = 1.5f;

    // Its top must be too high by this many deviations of the floor's own error.
    private const double TopDeviate = 2;

    // Flicker noise and wandering DC lie this close to 0 Hz, and may hold as much power as all the other noise in the region.
    private const double FlickerCycles = 0.005;

    // A fine PSD of a real receiver shows many faint lines that are not quite pure. They are narrower than this share of the
    // band, and each holds under this share of the region's noise.
    private const double LineCycles = 0.003;
    private const double LineShare = 0.05;

    // Once settled, a narrow part of the floor may rise by 1.8 dB over its anchor, and a third of the band or more by 3 dB more,
    // which lets the noise tilt by 6 dB. Anything higher is a transmitter that fades in too slowly for the gate.
    private const float NarrowRise = 1.5f;
    private const float WideRise = 2;

    private readonly NoiseSettings _settings;
    private readonly Opening _opening;
    private readonly int _cells, _reach;
    private readonly float[] _level, _near, _foot;

    public UpperOutline(NoiseSettings settings)
    {
        (_settings, _cells, _opening) = (settings, settings.Plan.Cells, new Opening(settings.Plan.Cells));
        (_level, _near, _foot) = (new float[_cells], new float[_cells], new float[_cells]);

        // Smoothing must leave the gaps between busy channels.
        _reach = Math.Max(1, (int)(_cells * Math.Min(1.0 / 128, settings.Plan.NarrowestCycles / 10)));
    }

    /// <summary>
    /// A calibration's PSD less the peaks that its spurs make, which are a few cells wide. A wider opening would take an echo's
    /// ripple too, and leave the level too low.
    /// </summary>
    public void WithoutSpurs(ReadOnlySpan<float> calibrated, Span<float> noise)
    {
        calibrated.CopyTo(noise);
        _opening.Apply(noise, _opening.ReachOf(1.0 / 32));
    }

    /// <summary>The measurement's taper smears a filter's edge by a cell more than a calibration's PSD shows.</summary>
    public void Widen(Span<float> calibrated) => _opening.Dilate(calibrated, 1);

    /// <summary>Replaces each hump in the cells that have not settled by its foot, as a guess. It needs no history.</summary>
    public void CutHumps(FloorCells floor)
    {
        Smooth(floor);
        if (_settings.Calibration is not null)
        {
            floor.Calibrated.CopyTo(_foot, 0);
            Cut(floor, OverCalibration, isRough: false);
            return;
        }

        foreach ((double share, float height, bool isBlurred) in _humps)
        {
            // A few cells are blurred by the taper already.
            int reach = _opening.ReachOf(share), blur = isBlurred && reach >= SegmentPlan.LeakCells ? reach / 2 : 0;
            Cells.Smooth(_level, blur, _foot);
            _opening.Apply(_foot, reach + blur);
            Cut(floor, height, isRough: !isBlurred, openingReach: reach + blur);
        }

        if (_settings.Antennas == 1)
        {
            CutSides(floor);
        }
    }

    /// <summary>Holds the cells that have settled near their anchors. A rise that three quarters of them share is gain.</summary>
    public void Restrain(FloorCells floor)
    {
        for (int cell = 0; cell < _cells; cell += Vector<float>.Count)
        {
            Vector<float> loading = new(NoiseSettings.Loading);
            Vector<float> rise =
                (new Vector<float>(floor.Shape, cell) + loading) / (new Vector<float>(floor.Anchor, cell) + loading);
            rise.CopyTo(_foot, cell);
            (-rise).CopyTo(_near, cell);
        }

        if (Peaks.Highest(_foot) < NarrowRise * -Peaks.Highest(_near))
        {
            return;
        }

        float common = -OrderStatistics.Select<float>(_near, 3 * _cells / 4);
        _opening.Apply(_foot, _opening.ReachOf(1.0 / 3));
        for (int cell = 0; cell < _cells; cell++)
        {
            float most = NarrowRise * Math.Clamp(_foot[cell], common, WideRise * common);
            floor.Shape[cell] = Math.Min(floor.Shape[cell], most * (floor.Anchor[cell] + NoiseSettings.Loading));
        }
    }

    /// <summary>Lowers the highest cells to one ceiling, as guesses, until the floor's mean is no more than a bound.</summary>
    public static void CutTo(FloorCells floor, double bound)
    {
        // Each round gives what the cells under the ceiling leave to those over it, so the ceiling only rises.
        double ceiling = bound;
        for (int over = floor.Count, before = 0; over != before && over > 0;)
        {
            (double under, before, over) = (0, over, 0);
            foreach (float value in floor.Shape)
            {
                (under, over) = value > ceiling ? (under, over + 1) : (under + value, over);
            }

            ceiling = over == 0 ? ceiling : Math.Max(ceiling, ((bound * floor.Count) - under) / over);
        }

        for (int cell = 0; cell < floor.Count; cell++)
        {
            if (floor.Shape[cell] > ceiling)
            {
                floor.Guess(cell, (float)ceiling, GuessWindows);
            }
        }
    }

    private void Smooth(FloorCells floor)
    {
        Cells.Smooth(floor.Shape, _reach, _level);
        Cells.Smooth(floor.Shape, 1, _near);
    }

    private void CutSides(FloorCells floor)
    {
        Cells.Smooth(_level, _cells / 32, _foot);
        float middle = float.MaxValue;
        foreach (float value in _foot.AsSpan((7 * _cells / 16)..((9 * _cells / 16) + 1)))
        {
            middle = Math.Min(middle, value);
        }

        for (int cell = 0; cell < _cells; cell++)
        {
            _foot[cell] = Math.Min(_level[cell], middle);
        }

        Cut(floor, OverMiddle, isRough: true);
        for (int cell = 0; cell < _cells; cell++)
        {
            _foot[cell] = _level[Math.Min(_cells - cell, _cells - 1)];
        }

        _opening.Dilate(_foot, Math.Min(4 * _reach, _cells / 8));
        for (int cell = 0; cell < _cells; cell++)
        {
            _foot[cell] = Math.Min(_foot[cell], _level[cell]);
        }

        Cut(floor, OverMirror, isRough: true);
    }

    // A hump is a run of cells over the foot whose top is too high, beyond the floor's own error.
    private void Cut(FloorCells floor, float height, bool isRough, int openingReach = 0)
    {
        (double mean, SegmentPlan plan) = (Cells.Mean(floor.Shape), _settings.Plan);
        (double footVariance, double topVariance) = (isRough ? plan.Variance((2 * _reach) + 1) : 0, plan.Variance(3));

        // An opening gives about the lowest of the n values in its width, which lies √(2 ln n) − 0.4 deviations under their mean.
        double footDeviate = Math.Sqrt(2 * Math.Log(Math.Max(2, (double)openingReach / _reach))) - 0.4;
        float loading = NoiseSettings.Loading * Cells.Mean(_foot);
        bool hasCut = false;
        for (int first = 0, end = 0; first < _cells; first = ++end)
        {
            (bool isHigh, double excess) = (false, 0);
            for (; end < _cells && _near[end] > Skirt * (_foot[end] + loading); end++)
            {
                double windows = Math.Max(1, floor.Windows[end]);
                _foot[end] /= (float)PowerRatioLaw.Quantile(-footDeviate, footVariance / windows);
                double most = (_foot[end] + loading) * Math.Max(
                    height * Pole(end, openingReach) * PowerRatioLaw.Quantile(TopDeviate, topVariance / windows),
                    PowerRatioLaw.Quantile(_settings.RareDeviate, topVariance / windows, footVariance / windows));
                isHigh |= _near[end] > most && MayCut(floor, end) && !IsFlicker(end, mean);
                excess += floor.Shape[end] - _foot[end];
            }

            bool isFaintLine = end - first <= LineCycles * _cells && excess < LineShare * plan.NarrowestCycles * _cells * mean;
            for (int cell = first; cell < end && isHigh && !isFaintLine; cell++)
            {
                if (MayCut(floor, cell))
                {
                    floor.Guess(cell, _foot[cell], GuessWindows);
                    hasCut = true;
                }
            }
        }

        if (hasCut)
        {
            Smooth(floor);
        }
    }

    private static bool MayCut(FloorCells floor, int cell) =>
        floor.Windows[cell] < FloorCells.SettledWindows && !floor.IsForgiven[cell];

    private double Pole(int cell, int openingReach) => Math.Clamp(
        Math.Pow(openingReach / (Math.Abs(cell - (_cells / 2)) + 0.5), 2), 1, _settings.Antennas == 1 ? LonePole : _cells);

    private bool IsFlicker(int cell, double mean)
    {
        int reach = Math.Max(1, (int)(FlickerCycles * _cells));
        return Math.Abs(cell - (_cells / 2)) <= reach
            && _near[cell] * ((2 * reach) + 1) < _settings.Plan.NarrowestCycles * _cells * mean / 2;
    }
}
