using Ncc.Embedded.Lab.Plots;

namespace Ncc.Embedded.Lab.Paper;

/// <summary>The measurements behind one column of the paper's figures: 1a and 2a, or 1b and 2b.</summary>
internal sealed class Reproduction(Panel panel, Dictionary<Condition, Tally> tallies)
{
    public Panel Panel => panel;

    public Tally NoiseAlone => tallies[Condition.NoiseAlone];

    public string[] Detectors => NoiseAlone.Detectors;

    public static Reproduction Measure(Panel panel, Simulator simulator, NamedDetector[] named, int runs)
    {
        Condition[] conditions = [Condition.NoiseAlone, .. panel.SnrsDb.Select(snrDb => new Condition(snrDb))];
        string label = $"Figs. 1{panel.Letter} and 2{panel.Letter}";
        return new Reproduction(panel, simulator.Measure(label, named, conditions, runs));
    }

    public Tally At(double snrDb) => tallies[new Condition(snrDb)];

    /// <summary>Fig. 1: detection against SNR.</summary>
    public Curve AgainstSnr(string detector) =>
        new(detector, panel.SnrsDb, Array.ConvertAll(panel.SnrsDb, snrDb => At(snrDb).Share(detector)));

    /// <summary>Fig. 2: detection against the false-alarm rate that was set.</summary>
    public Curve Roc(string detector) =>
        new(detector, Tally.FalseAlarmRates, [.. Tally.FalseAlarmRates.Select(rate => At(panel.RocSnrDb).Share(detector, rate))]);
}
