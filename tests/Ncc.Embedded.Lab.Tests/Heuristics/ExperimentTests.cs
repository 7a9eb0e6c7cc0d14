using System.Text.RegularExpressions;
using Ncc.Embedded.Lab.Heuristics;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Lab.Tests.Heuristics;

public partial class ExperimentTests
{
    public static TheoryData<string> Names => [.. Experiments.All.Select(experiment => experiment.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheShareIsWithinItsBounds(string name)
    {
        Experiment experiment = Experiments.All.Single(known => known.Name == name);

        Assert.True(experiment.Min > 0 || experiment.Max < 1, "It has no bound.");
        Assert.InRange(experiment.Measure(seed: 1), experiment.Min, experiment.Max);
    }

    [Fact]
    public void TheDetectorsCiteEveryExperimentAndNoOther()
    {
        IEnumerable<string> cited = Directory
            .EnumerateFiles(Repository.PathOf("src/Ncc.Embedded.Core/Detection"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(File.ReadLines)
            .SelectMany(line => Citation().Matches(line))
            .Select(match => match.Groups[1].Value);

        Assert.Equal(Experiments.All.Select(experiment => experiment.Name).Order(), cited.Distinct().Order());
    }

    [GeneratedRegex(@"(?<=//.*) \[([a-z-]+)\]")]
    private static partial Regex Citation();
}
