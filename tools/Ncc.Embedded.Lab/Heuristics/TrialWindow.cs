using System.Numerics;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Lab.Heuristics;

/// <summary>Something that an experiment does to a window of noise, which has unit variance in I and in Q.</summary>
internal delegate void Stimulus(TrialWindow window);

/// <summary>Interleaved frames that a <see cref="Stimulus"/> changes as complex values.</summary>
internal sealed class TrialWindow(int antennas, int frames, RandomSource random)
{
    public int Antennas => antennas;

    public int Frames => frames;

    public RandomSource Random => random;

    public float[] Values { get; } = new float[2 * antennas * frames];

    public Complex this[int frame, int antenna]
    {
        get => new(Values[2 * ((frame * antennas) + antenna)], Values[(2 * ((frame * antennas) + antenna)) + 1]);
        set => (Values[2 * ((frame * antennas) + antenna)], Values[(2 * ((frame * antennas) + antenna)) + 1]) =
            ((float)value.Real, (float)value.Imaginary);
    }

    public static Complex Turn(double cycles) => Complex.FromPolarCoordinates(1, Math.Tau * cycles);

    /// <summary>The amplitude of a signal this far over the noise.</summary>
    public static double Amplitude(double snrDb) => Math.Sqrt(2) * Math.Pow(10, snrDb / 20);

    /// <summary>A circular Gaussian value of unit power.</summary>
    public Complex Gaussian() => new Complex(random.NextGaussian(), random.NextGaussian()) / Math.Sqrt(2);

    /// <summary>The first frame of a stretch that lies anywhere inside the window.</summary>
    public int Place(int length) => (int)(random.NextUniform() * (frames - length + 1));

    /// <summary>Replaces each value by a function of its frame, its antenna and itself, frame by frame.</summary>
    public void Map(Func<int, int, Complex, Complex> change)
    {
        for (int frame = 0; frame < frames; frame++)
        {
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                this[frame, antenna] = change(frame, antenna, this[frame, antenna]);
            }
        }
    }
}
