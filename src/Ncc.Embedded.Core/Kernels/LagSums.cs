using System.Numerics;
using System.Runtime.CompilerServices;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels;

/// <summary>Each antenna's Σ y[t + l] y[t]* over a scaled window, four lags at a time.</summary>
internal sealed unsafe class LagSums
{
    public const int LagsPerPass = 4;

    private readonly ScaledWindow _window;
    private readonly AlignedArray<float> _sums;
    private readonly AlignedArray<float> _evenLanes;

    public LagSums(ScaledWindow window)
    {
        _window = window;
        _sums = new AlignedArray<float>(LagsPerPass * window.Period);
        _evenLanes = window.Path.EvenLanes();
    }

    /// <summary>The sum at lag firstLag + step of the last <see cref="Measure"/>.</summary>
    public Complex this[int antenna, int step]
    {
        get
        {
            float* sums = _sums.Start + (step * _window.Period);
            return new Complex(_window.Fold(sums, 2 * antenna), _window.Fold(sums, (2 * antenna) + 1));
        }
    }

    public void Measure(int firstLag)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)firstLag, (uint)(ScaledWindow.ZeroFrames - LagsPerPass + 1));
        _sums.Span.Clear();
        _window.Path.Run(new Loop(this, firstLag));
    }

    //   now      I   Q        same  = now × later           I I′   Q Q′     real part      = their sum
    //   later    I′  Q′       cross = swapped now × later   Q I′   I Q′     imaginary part = odd lane − even lane
    private readonly struct Loop(LagSums owner, int firstLag) : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ScaledWindow window = owner._window;
            int floats = window.Frames * window.Channels;
            for (int block = 0; block < floats; block += window.Block)
            {
                float* end = window.Start + Math.Min(floats, block + window.Block);
                for (int place = 0; place < window.Period; place += T.Count)
                {
                    Pass<T>(window.Start + block + place, end, owner._sums.Start + place);
                }
            }
        }

        private void Pass<T>(float* at, float* end, float* sums)
            where T : struct, ILanes<T>
        {
            nint period = owner._window.Period, frame = owner._window.Channels;

            // In bytes, which an ARM64 load adds to its address for nothing.
            nint step = frame * sizeof(float), lag0 = firstLag * step, lag1 = lag0 + step, lag2 = lag1 + step, lag3 = lag2 + step;
            T same0 = default, same1 = default, same2 = default, same3 = default;
            T cross0 = default, cross1 = default, cross2 = default, cross3 = default;
            for (; at < end; at += period)
            {
                T now = T.Load(at), swapped = T.Swap(now);
                T later0 = T.Load((float*)((byte*)at + lag0)), later1 = T.Load((float*)((byte*)at + lag1));
                T later2 = T.Load((float*)((byte*)at + lag2)), later3 = T.Load((float*)((byte*)at + lag3));
                same0 = T.MultiplyAdd(now, later0, same0);
                cross0 = T.MultiplyAdd(swapped, later0, cross0);
                same1 = T.MultiplyAdd(now, later1, same1);
                cross1 = T.MultiplyAdd(swapped, later1, cross1);
                same2 = T.MultiplyAdd(now, later2, same2);
                cross2 = T.MultiplyAdd(swapped, later2, cross2);
                same3 = T.MultiplyAdd(now, later3, same3);
                cross3 = T.MultiplyAdd(swapped, later3, cross3);
            }

            T even = T.Load(owner._evenLanes.Start);
            Add(same0, cross0, even, sums);
            Add(same1, cross1, even, sums + period);
            Add(same2, cross2, even, sums + (2 * period));
            Add(same3, cross3, even, sums + (3 * period));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Add<T>(T same, T cross, T even, float* sums)
            where T : struct, ILanes<T>
        {
            T withReal = T.MultiplyAdd(same + T.Swap(same), even, T.Load(sums));
            T.Store(T.MultiplyAdd(cross - T.Swap(cross), T.Swap(even), withReal), sums);
        }
    }
}
