using System.Numerics;
using MathNet.Numerics;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Fourier;

namespace Ncc.Embedded.Core.Backgrounds.Spurs;

/// <summary>
/// Fits a tone of known frequency to each antenna by least squares and subtracts it. Frames go in rows, and the tone is
/// the product of a turn for each row and a turn for each frame of a row, so that no table is as long as the window.
/// </summary>
internal sealed class ToneCanceller
{
    /// <summary>A real spur wanders, so a longer window is fitted in blocks of at most this many frames.</summary>
    public const int MaxBlockFrames = 16384;

    // A row of any number of antennas is then a whole number of vectors.
    private const int RowFrames = 8;

    private readonly int _antennas, _frames, _rowFloats, _blockRows;
    private readonly float[] _samples, _rowTurns, _withCos, _withSin;
    private readonly Complex[] _frameTurns = new Complex[RowFrames];
    private readonly Complex[] _early, _late;

    public ToneCanceller(int antennas, int frames)
    {
        int rows = (frames + RowFrames - 1) / RowFrames;
        Blocks = (frames + MaxBlockFrames - 1) / MaxBlockFrames;
        (_antennas, _frames, _rowFloats, _blockRows) = (antennas, frames, 2 * antennas * RowFrames, (rows + Blocks - 1) / Blocks);
        _samples = new float[rows * _rowFloats];
        _rowTurns = new float[2 * _blockRows];
        (_withCos, _withSin) = (new float[_rowFloats], new float[_rowFloats]);
        (_early, _late) = (new Complex[antennas], new Complex[antennas]);
    }

    /// <summary>The fits in a window. Each takes one frame's worth of noise away with the tone.</summary>
    public int Blocks { get; }

    public double BlockFrames => (double)_frames / Blocks;

    /// <summary>The window that was loaded, less its mean and the tones cancelled since.</summary>
    public ReadOnlySpan<float> Remainder => _samples.AsSpan(0, 2 * _antennas * _frames);

    public void Load(ReadOnlySpan<float> window, ReadOnlySpan<double> mean)
    {
        for (int at = 0; at < _rowFloats; at++)
        {
            _withCos[at] = (float)mean[at % mean.Length];
        }

        window.CopyTo(_samples);
        ToneRows.Subtract(_samples, _withCos);
        ClearPadding();
    }

    /// <summary>Subtracts the tone, and gives its power on each antenna.</summary>
    /// <returns>
    /// Its turn from the first half of a block to the second, whose angle is π times its error in cycles a block.
    /// </returns>
    public Complex Cancel(double cycles, Span<double> powers)
    {
        SetTurns(cycles);
        powers.Clear();
        Complex turn = 0;
        for (int block = 0, first = 0; block < Blocks; block++, first += _blockRows)
        {
            int rows = Math.Min(_blockRows, (_samples.Length / _rowFloats) - first);
            int frames = Math.Min(rows * RowFrames, _frames - (first * RowFrames));
            Span<float> samples = _samples.AsSpan(first * _rowFloats, rows * _rowFloats);
            Correlate(samples, 0, rows / 2, _early);
            Correlate(samples, rows / 2, rows, _late);
            for (int antenna = 0; antenna < _antennas; antenna++)
            {
                Complex amplitude = (_early[antenna] + _late[antenna]) / frames;
                turn += _late[antenna] * Complex.Conjugate(_early[antenna]);
                powers[antenna] += amplitude.MagnitudeSquared() / Blocks;
                SetRow(antenna, -amplitude);
            }

            ToneRows.Add(samples, _rowTurns, _withCos, _withSin);
        }

        ClearPadding();
        return turn;
    }

    private void ClearPadding() => _samples.AsSpan(Remainder.Length).Clear();

    private void SetTurns(double cycles)
    {
        Complex step = Phasor.Of(cycles), turn = 1;
        for (int frame = 0; frame < RowFrames; frame++, turn *= step)
        {
            _frameTurns[frame] = turn;
        }

        (step, turn) = (turn, 1);
        for (int row = 0; row < _blockRows; row++, turn *= step)
        {
            (_rowTurns[2 * row], _rowTurns[(2 * row) + 1]) = ((float)turn.Real, (float)turn.Imaginary);
        }
    }

    // Σ z[t] exp(−iωt) over some rows.
    private void Correlate(ReadOnlySpan<float> samples, int firstRow, int endRow, Span<Complex> sums)
    {
        ReadOnlySpan<float> rows = samples[(firstRow * _rowFloats)..(endRow * _rowFloats)];
        ToneRows.Correlate(rows, _rowTurns.AsSpan(2 * firstRow), _withCos, _withSin);
        sums.Clear();
        for (int frame = 0, at = 0; frame < RowFrames; frame++)
        {
            for (int antenna = 0; antenna < _antennas; antenna++, at += 2)
            {
                var sum = new Complex(_withCos[at] + _withSin[at + 1], _withCos[at + 1] - _withSin[at]);
                sums[antenna] += sum * Complex.Conjugate(_frameTurns[frame]);
            }
        }
    }

    // In any row the tone is cos × v + sin × iv, with v its values in the first row.
    private void SetRow(int antenna, Complex amplitude)
    {
        for (int frame = 0, at = 2 * antenna; frame < RowFrames; frame++, at += 2 * _antennas)
        {
            Complex value = amplitude * _frameTurns[frame];
            (_withCos[at], _withCos[at + 1]) = ((float)value.Real, (float)value.Imaginary);
            (_withSin[at], _withSin[at + 1]) = (-(float)value.Imaginary, (float)value.Real);
        }
    }
}
