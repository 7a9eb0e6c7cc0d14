using Ncc.Embedded.Core.Calibrations;

namespace Ncc.Embedded.Core.Calibrating;

/// <summary>A calibration, what it found, and how it did on samples that it was not fitted to.</summary>
internal sealed record CalibrationResult(Calibration Calibration, ReceiverFindings Findings, SelfCheck Check);

/// <summary>Learns a receiver's noise from a quiet band.</summary>
internal static class Calibrator
{
    // Colour that is left with less than this Σ ρ² in each channel changes no false-alarm rate by more than a few percent.
    private const double HarmlessColour = 0.002;

    // A channel that the others predict this well at the same instant is one of them.
    private const double CopyGain = 3000;

    private const double IdealAlarms = 1.25;
    private const double MostAlarms = 2.5;

    private static readonly ResidualNoise Ideal = new(IsIdeal: true);
    private static readonly double[] Asymmetries = [0.1, 0.2, 0.4, 0.6];

    /// <summary>About thirty frames for each weight in a row of the longest filter.</summary>
    public static int LeastFrames(int antennas) => 1024 * (antennas + 1);

    /// <exception cref="BadInputException">The samples are too few, faulty or not quiet.</exception>
    public static CalibrationResult Fit(QuietSamples samples)
    {
        int frames = samples.Frames, least = LeastFrames(samples.Antennas);
        if (frames < least)
        {
            throw samples.Refusal(
                $"{frames} frames are too few to calibrate on. Give at least {least}, and better 100 times the window.");
        }

        SampleCheck.RequireHealthy(samples);
        double[] mean = samples.Mean();
        var sums = new LaggedCovariances(mean);
        QuietSamples fitted = samples.Part(0, frames / 4 * 3), heldOut = samples.Part(frames / 4 * 3, frames);
        sums.Add(fitted);
        double[] early = sums.Means(Calibration.MaxOrder);
        sums.Add(heldOut);
        double[] all = sums.Means(Calibration.MaxOrder);
        SampleCheck.RequireSteady(samples, all);

        Calibration longest = Create(samples, all, Ideal);
        RequireDistinct(samples, longest.Model);
        int length = (ChooseOrder(longest) + 1) * samples.Channels * samples.Channels;
        (Calibration trial, SelfCheck check) = Check(fitted, heldOut, early[..length]);
        Calibration final = Create(samples, all[..length], trial.ResidualNoise);
        return new CalibrationResult(final, ReceiverFindings.Of(samples, mean, all), check);
    }

    private static (Calibration Trial, SelfCheck Check) Check(QuietSamples fitted, QuietSamples heldOut, double[] covariances)
    {
        ResidualNoise found = new ResidualAnalysis(Create(fitted, covariances, Ideal), fitted).Result();
        Calibration trial = Create(fitted, covariances, found);
        (SelfCheck check, SelfCheck own) = (SelfCheck.Of(trial, heldOut), SelfCheck.Of(trial, fitted));

        // Each fallback gives up sensitivity, so it is taken only while the alarms are too many.
        ResidualNoise[] fallbacks = found.IsIdeal ? [found with { IsIdeal = false }]
            : fitted.Antennas == 1 ? [.. Asymmetries.Select(asymmetry => found with { Asymmetry = asymmetry })]
            : [];
        for (int next = 0; next < fallbacks.Length && (check.Exceeds(IdealAlarms) || own.Exceeds(IdealAlarms)); next++)
        {
            trial = Create(fitted, covariances, fallbacks[next]);
            (check, own) = (SelfCheck.Of(trial, heldOut), SelfCheck.Of(trial, fitted));
        }

        RequireQuiet(fitted, check);
        RequireQuiet(fitted, own);
        return (trial, check);
    }

    // A weak transmitter that comes and goes leaves a fit that suits neither its bursts nor the silence between them.
    private static void RequireQuiet(QuietSamples samples, SelfCheck check)
    {
        if (check.Exceeds(MostAlarms))
        {
            string cause = SampleCheck.IsCoarse(samples)
                ? "its noise is smaller than the converter's step. Raise the gain."
                : "it holds bursts or the receiver drifts. Calibrate on a quiet band, once the receiver is warm.";
            throw samples.Refusal($"{100 * check.Share:0}% of its own windows stay occupied when calibrated: {cause}");
        }
    }

    // Heavy tails magnify the little that chance weights leak between antennas, so those go unless they stand out.
    private static Calibration Create(QuietSamples samples, double[] covariances, ResidualNoise residual)
    {
        Calibration joint = Exactly(samples, covariances, residual);
        if (residual.IsIdeal)
        {
            return joint;
        }

        int channels = samples.Channels, order = joint.Order;
        double[] own = [.. covariances.Select((value, at) => at / channels % channels / 2 == at % channels / 2 ? value : 0)];
        Calibration separate = Exactly(samples, own, residual);
        double gain = separate.Model.LogUnpredicted(order) - joint.Model.LogUnpredicted(order);
        return gain < ChanceGain((order + 0.5) * channels * (channels - 2), joint) ? separate : joint;
    }

    // Each needless weight lowers the log determinant by a chi-square variable over the frames.
    private static double ChanceGain(double weights, Calibration fit) =>
        (weights + (3 * Math.Sqrt(2 * weights))) / (fit.Frames - (2 * fit.Antennas * fit.Order));

    private static Calibration Exactly(QuietSamples samples, double[] covariances, ResidualNoise residual) =>
        Calibration.TryCreate(samples.Antennas, samples.RateHz, samples.Frames, residual, covariances)
            ?? throw samples.Refusal($"a channel has no noise of its own. Check the wiring, the gain and the antenna count.");

    private static void RequireDistinct(QuietSamples samples, NoiseModel model)
    {
        for (int channel = 0; channel < samples.Channels; channel++)
        {
            if (model.Taps(0)[channel * (samples.Channels + 1)] > CopyGain)
            {
                throw samples.Refusal(
                    $"{SampleCheck.Name(channel)} is a copy of other channels. Check the wiring, and that the band is quiet.");
            }
        }
    }

    // The shortest filter that predicts as well as the longest, once what any extra weight gains by chance is allowed for.
    private static int ChooseOrder(Calibration longest)
    {
        int channels = 2 * longest.Antennas, order = 0;
        for (; order < longest.Order; order++)
        {
            double chance = ChanceGain((longest.Order - order) * channels * channels, longest);
            double loss = longest.Model.LogUnpredicted(order) - longest.Model.LogUnpredicted(longest.Order);
            if (loss < chance + (HarmlessColour * channels))
            {
                break;
            }
        }

        return order;
    }
}
