using System.Text.Json;
using Ncc.Embedded.Outputs.Printing;

namespace Ncc.Embedded.Doctor;

/// <summary>Prints findings as they come, and then their totals.</summary>
internal sealed class FindingReport(StandardStreams streams, bool isJson)
{
    private readonly List<Verdict> _verdicts = [];

    public bool HasFailure => _verdicts.Contains(Verdict.Fail);

    public void Add(Finding finding)
    {
        _verdicts.Add(finding.Verdict);
        string result = finding.Verdict.ToString().ToLowerInvariant();
        var text = JsonEncodedText.Encode(finding.Text);
        streams.Print(isJson
            ? $$"""{"type":"check","check":"{{finding.Check}}","result":"{{result}}","text":"{{text}}"}"""
            : $"{(finding.Verdict == Verdict.Fail ? "FAIL" : result),-5} {finding.Check,-12} {finding.Text}");
    }

    public void Finish()
    {
        (int passed, int warned, int failed, int skipped) =
            (Count(Verdict.Ok), Count(Verdict.Warn), Count(Verdict.Fail), Count(Verdict.Skip));
        string advice = failed > 0 ? "Mend the first failure, and run doctor again." : "The node is ready to run.";
        streams.Print(isJson
            ? $$"""{"type":"summary","ok":{{passed}},"warn":{{warned}},"fail":{{failed}},"skip":{{skipped}}}"""
            : $"\n{passed} passed, {warned} warned, {failed} failed. {advice}");
    }

    private int Count(Verdict verdict) => _verdicts.Count(other => other == verdict);
}
