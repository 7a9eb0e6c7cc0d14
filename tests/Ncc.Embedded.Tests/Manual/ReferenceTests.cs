using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using Iot.Device.Nmea0183;
using Microsoft.Extensions.Configuration;
using Ncc.Embedded.Commands;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Outputs.Printing;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Manual;

/// <summary>Holds the manual's tables and links to the program.</summary>
public sealed partial class ReferenceTests
{
    public static TheoryData<string> Pages => ["README.md", .. Page.Docs];

    [Fact]
    public void TheConfigurationPageHasEveryKeyAndNoOtherWithItsOptionChoicesAndRange()
    {
        Dictionary<string, string> rows = Page.Rows("docs/configuration.md")
            .SelectMany(cells => Page.Literals(cells[0]).Select(name => (name, string.Join('|', cells[1..])))).ToDictionary();
        Assert.Equal(KeyCatalogue.All.Select(key => key.Name).Order(), rows.Keys.Order());
        Assert.All(KeyCatalogue.All, key =>
        {
            string row = rows[key.Name];
            Assert.Equal(key.Option, Page.Literals(row.Split('|')[0]).SingleOrDefault(text => text is ['-', '-', ..]));
            string[] choices = key.Allowed.StartsWith("one of ", StringComparison.Ordinal) ? key.Allowed[7..].Split(", ") : [];
            Assert.All(choices, choice => Assert.Contains(choice, row));
            Assert.All(NumberRange().Matches(row), range => Assert.Contains(range.Value, key.Allowed));
        });
    }

    [Fact]
    public void TheCommandsPageHasEveryCommand()
    {
        var streams = new StandardStreams(Stream.Null, Stream.Null);
        RootCommand root = CommandList.Create(new Host(streams, new ConfigurationBuilder().Build()));
        IEnumerable<string[]> table = Page.Rows("docs/commands.md").Skip(2).TakeWhile(cells => cells[0] != "code");
        Assert.Equal(
            root.Subcommands.Select(command => command.Name).Order(),
            table.Select(cells => cells[0].Trim('`').Split(' ')[0]).Order());
    }

    [Fact]
    public void TheCommandsPageHasEveryJsonField()
    {
        using NodeRun run = NodeRun.Of(
            "run", "--config", NodeRun.VirtualProfile, "--windows", 1, "--detector", "search", "--output", "jsonl");
        IEnumerable<JsonProperty> fields = run.AssertDone().Records.Append(run.Summary.GetProperty("input"))
            .SelectMany(record => record.EnumerateObject());
        Assert.Subset(Page.Literals(Page.Text("docs/commands.md")).ToHashSet(), fields.Select(field => field.Name).ToHashSet());
    }

    [Fact]
    public void TheSentencesShownHaveTheirChecksums()
    {
        string[] sentences = Page.Blocks("docs/signals.md", "text").Single().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.NotEmpty(sentences);
        Assert.All(sentences, sentence => Assert.NotNull(TalkerSentence.FromSentenceString(sentence, out _)));
    }

    [Fact]
    public void TheReadmeLeadsToEveryPage() =>
        Assert.All(Page.Docs, page => Assert.Contains($"]({page})", Page.Text("README.md")));

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryLinkLeadsSomewhere(string page) => Assert.All(Link().Matches(Page.Text(page)), link =>
    {
        (string file, string anchor) = (link.Groups[1].Value, link.Groups[2].Value);
        string target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, file);
        Assert.True(Path.Exists(Repository.PathOf(target)), $"There is no {target}.");
        Assert.True(anchor == "" || Anchors(target).Contains(anchor), $"{target} has no heading {anchor}.");
    });

    private static IEnumerable<string> Anchors(string page) => Page.Text(page).Split('\n')
        .Where(line => line.StartsWith('#'))
        .Select(heading => heading.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-'))
        .Select(anchor => string.Concat(anchor.Where(letter => char.IsLetterOrDigit(letter) || letter == '-')));

    [GeneratedRegex(@"-?\d[\d.e-]* to \d+(\.\d+)?")]
    private static partial Regex NumberRange();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();
}
