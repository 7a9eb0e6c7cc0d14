namespace Ncc.Embedded.Lab.FalseAlarms;

/// <summary>Noise that a quiet band may give. It is independent from one antenna to the next unless it says otherwise.</summary>
internal enum NoiseKind
{
    /// <summary>White, circular and Gaussian: the paper's model.</summary>
    White,

    /// <summary>An ADS131's sinc3 filter, DC 30 dB over the noise, and an imbalance of 1 dB and 5°.</summary>
    Converter,

    /// <summary>A half-band filter, with the same DC and imbalance.</summary>
    HalfBand,

    /// <summary>A half-band filter centred a fifth of the rate off the middle.</summary>
    OffCentre,

    /// <summary>One pole at 0.8, so that about a fifth of the frames are independent.</summary>
    Narrow,

    /// <summary>One pole at 0.95, so that about a twentieth of the frames are independent.</summary>
    VeryNarrow,

    /// <summary>A reflection six frames late, at 0.6 of the amplitude.</summary>
    Echo,

    /// <summary>Student's t on 3 degrees of freedom.</summary>
    Student,

    /// <summary>One frame in a hundred is 20 dB louder.</summary>
    Impulses,

    /// <summary>One frame in a hundred is 20 dB louder, on all antennas at once.</summary>
    SharedImpulses,

    /// <summary>Rounded to steps of 2.5 standard deviations.</summary>
    Quantised,

    /// <summary>
    /// The converter's faults, a crosstalk of 0.2 and a common spur 10 dB under the noise. It needs a calibration.
    /// </summary>
    Crosstalk,
}
