using Ncc.Embedded.Core;

namespace Ncc.Embedded.Lab.Sizing;

/// <summary>Finds the window by simulation, starting from the formula's.</summary>
internal static class WindowSearch
{
    private const int MaxRounds = 12;
    private const double MaxStep = 8;

    // If the formula asks for a window longer than this, no detector will do, and nothing is simulated.
    private const double HopelessFrames = 8.0 * Limits.MaxWindowFrames;

    /// <summary>The window and the share that it found in fresh runs, or null if no window will do.</summary>
    public static (int WindowFrames, Share Found)? Find(SizingQuestion question, WindowTrials trials)
    {
        var model = new ChiSquareModel(question);
        double wanted = question.DetectionProbability, guess = model.FramesFor(wanted);
        if (guess > HopelessFrames)
        {
            return null;
        }

        Probe? tooShort = null, longEnough = null;
        int frames = Allowed(guess);
        for (int round = 0; round < MaxRounds; round++)
        {
            Share found = trials.WithSignal(frames);
            var probe = new Probe(frames, Shortfall(model, question, found));
            (tooShort, longEnough) = probe.Shortfall > 0 ? (probe, longEnough) : (tooShort, probe);
            bool close = Math.Abs(found.Value - wanted) <= Math.Max(3 * found.ErrorAt(wanted), (1 - wanted) / 5);
            if (!close && tooShort?.Frames == Limits.MaxWindowFrames)
            {
                return null;
            }

            frames = tooShort is null || longEnough is null
                ? Allowed(frames * Math.Exp(probe.Shortfall))
                : Between(tooShort, longEnough);
            if (close || frames == longEnough?.Frames)
            {
                return (frames, trials.WithSignal(frames));
            }
        }

        return longEnough is null ? null : (longEnough.Frames, trials.WithSignal(longEnough.Frames));
    }

    // Noncentrality grows in step with the window, so the share that was found tells how far off the window is.
    private static double Shortfall(ChiSquareModel model, SizingQuestion question, Share found)
    {
        double share = (found.Detections + 0.5) / (found.Windows + 1);
        double step = share <= 1.01 * question.Node.FalseAlarmProbability
            ? MaxStep
            : model.NoncentralityFor(question.DetectionProbability) / model.NoncentralityFor(share);
        return Math.Log(Math.Clamp(step, 1 / MaxStep, MaxStep));
    }

    // Once the answer is bracketed, the measured slope replaces the formula's, which is wrong for eigen and search.
    private static int Between(Probe tooShort, Probe longEnough)
    {
        double way = tooShort.Shortfall / (tooShort.Shortfall - longEnough.Shortfall);
        return Allowed(tooShort.Frames * Math.Pow((double)longEnough.Frames / tooShort.Frames, way));
    }

    // Rounded up to three digits, which is all the precision that the simulation has.
    private static int Allowed(double frames)
    {
        double unit = Math.Max(1, Math.Pow(10, Math.Floor(Math.Log10(frames)) - 2));
        return (int)Math.Clamp(Math.Ceiling(frames / unit) * unit, Limits.MinWindowFrames, Limits.MaxWindowFrames);
    }

    /// <summary>A window that was tried, and the logarithm of the factor by which it seems too short.</summary>
    private sealed record Probe(int Frames, double Shortfall);
}
