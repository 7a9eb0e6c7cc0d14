using System.Numerics;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Fourier;

namespace Ncc.Embedded.Core.Backgrounds.Measuring;

/// <summary>
/// Fits tones of known frequency to each antenna and subtracts them. The fit is tapered, so that a strong signal elsewhere does
/// not leak into it. Frames go in rows, and a tone is the product of a turn for each row and a turn for each frame of a row.
/// </summary>
internal sealed class ToneCanceller
{
    public const int MostTones = 12;

    /// <summary>A tone 16 dB under the noise stands 12 dB over it in a segment of this length.</summary>
    public const int LeastSurveyFrames = 1024;

    // A row is then a whole number of vectors, and so is a history.
    private const int RowFrames = 8;
    private const int RowFloats = 2 * RowFrames;

    private readonly int _antennas, _historyRows, _rows, _blockRows;
    private readonly float[] _weights, _weighted, _rowTurns, _withCos = new float[RowFloats], _withSin = new float[RowFloats];
    private readonly Complex[] _frameTurns = new Complex[RowFrames], _amplitudes;

    public ToneCanceller(SegmentPlan plan, int antennas)
    {
        (_antennas, _historyRows, _rows) = (antennas, plan.HistoryFrames / RowFrames, (plan.Frames + RowFrames - 1) / RowFrames);
        Blocks = BlocksOf(plan);
        _blockRows = _rows / Blocks;
        (_weights, _weighted) = (new float[_rows * RowFloats], new float[antennas * _rows * RowFloats]);
        for (int block = 0; block < Blocks; block++)
        {
            int first = FirstRow(block) * RowFrames;
            SegmentPlan.Tukey(Math.Min(FirstRow(block + 1) * RowFrames, plan.Frames) - first).CopyTo(_weights, 2 * first);
        }

        (_rowTurns, _amplitudes) = (new float[2 * (_historyRows + _rows)], new Complex[MostTones * antennas * Blocks]);
    }

    /// <summary>The fits in a window. Each takes about one frame's worth of noise away with the tone.</summary>
    public int Blocks { get; }

    /// <summary>The frames of the segments that find tones.</summary>
    public static int SurveyFrames(SegmentPlan plan) => Math.Max(LeastSurveyFrames, plan.Cells);

    /// <summary>A tone's frequency is known only as well as the survey's segments allow, so no fit spans more than two.</summary>
    public static int BlocksOf(SegmentPlan plan) => ((plan.Frames - 1) / (2 * SurveyFrames(plan))) + 1;

    /// <summary>A tone's amplitude in each block, with its phase at the history's first frame.</summary>
    public ReadOnlySpan<Complex> Amplitudes(int tone, int antenna) =>
        _amplitudes.AsSpan(((tone * _antennas) + antenna) * Blocks, Blocks);

    /// <param name="series">Each antenna's history and window, less the mean, in equal parts that end with a whole row.</param>
    /// <param name="cycles">The tones' frequencies.</param>
    /// <param name="scales">What each series has been multiplied by. The amplitudes are those before it.</param>
    public void Cancel(Span<float> series, ReadOnlySpan<double> cycles, ReadOnlySpan<double> scales)
    {
        int stride = series.Length / _antennas;
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            ReadOnlySpan<Vector<float>> weights = Cells.Vectors(_weights);
            ReadOnlySpan<Vector<float>> values = Cells.Vectors(series[((antenna * stride) + (_historyRows * RowFloats))..]);
            Span<Vector<float>> weighted = Cells.Vectors(Weighted(antenna));
            for (int at = 0; at < weights.Length; at++)
            {
                weighted[at] = values[at] * weights[at];
            }
        }

        for (int tone = 0, fit = 0; tone < cycles.Length; tone++)
        {
            SetTurns(cycles[tone]);
            for (int antenna = 0; antenna < _antennas; antenna++)
            {
                for (int block = 0; block < Blocks; block++, fit++)
                {
                    // The first block's tone goes from the history too.
                    int first = block == 0 ? 0 : _historyRows + FirstRow(block), end = _historyRows + FirstRow(block + 1);
                    Complex amplitude = Correlate(antenna, FirstRow(block), FirstRow(block + 1));
                    _amplitudes[fit] = amplitude / scales[antenna];
                    SetRow(-amplitude);
                    Span<float> rows = series.Slice((antenna * stride) + (first * RowFloats), (end - first) * RowFloats);
                    ToneRows.Add(rows, _rowTurns.AsSpan(2 * first), _withCos, _withSin);
                }
            }
        }
    }

    private int FirstRow(int block) => block == Blocks ? _rows : block * _blockRows;

    private Span<float> Weighted(int antenna) => _weighted.AsSpan(antenna * _weights.Length, _weights.Length);

    private void SetTurns(double cycles)
    {
        Complex step = Phasor.Of(cycles), turn = 1;
        for (int frame = 0; frame < RowFrames; frame++, turn *= step)
        {
            _frameTurns[frame] = turn;
        }

        (step, turn) = (turn, 1);
        for (int at = 0; at < _rowTurns.Length; at += 2, turn *= step)
        {
            (_rowTurns[at], _rowTurns[at + 1]) = ((float)turn.Real, (float)turn.Imaginary);
        }
    }

    // Σ w[t] z[t] exp(−iωt) over some of the window's rows.
    private Complex Correlate(int antenna, int firstRow, int endRow)
    {
        ReadOnlySpan<float> rows = Weighted(antenna)[(firstRow * RowFloats)..(endRow * RowFloats)];
        ToneRows.Correlate(rows, _rowTurns.AsSpan(2 * (_historyRows + firstRow)), _withCos, _withSin);
        Complex sum = 0;
        for (int frame = 0, at = 0; frame < RowFrames; frame++, at += 2)
        {
            sum += new Complex(_withCos[at] + _withSin[at + 1], _withCos[at + 1] - _withSin[at])
                * Complex.Conjugate(_frameTurns[frame]);
        }

        return sum;
    }

    // In any row the tone is cos × v + sin × iv, with v its values in the first row.
    private void SetRow(Complex amplitude)
    {
        for (int frame = 0, at = 0; frame < RowFrames; frame++, at += 2)
        {
            Complex value = amplitude * _frameTurns[frame];
            (_withCos[at], _withCos[at + 1]) = ((float)value.Real, (float)value.Imaginary);
            (_withSin[at], _withSin[at + 1]) = (-(float)value.Imaginary, (float)value.Real);
        }
    }
}
