using System.Globalization;
using System.Text.RegularExpressions;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Configuration;

/// <summary>Holds the tables and diagrams of docs/wiring.md to the profiles and to the boards' headers.</summary>
public sealed partial class WiringPageTests
{
    // The header pin of each Raspberry Pi GPIO, and of the lines of the ROCK 5B's bank GPIO3.
    private static readonly int[] PiPins =
        [27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13];

    private static readonly int[] RockPins = [0, 0, 0, 0, 16, 0, 0, 33, 0, 36, 38, 40, 0, 12, 35, 13, 15, 11, 32, 7];

    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs/wiring.md"));
    private static readonly string[] Sections = [.. Page.Split("\n## ").Where(section => section.Contains("\nProfiles: "))];

    public static TheoryData<string> Profiles =>
    [
        .. Directory.GetFiles(Repository.PathOf("boards")).Select(path => Path.GetFileName(path))
            .Where(name => SourceType.Of(Load(name)).Converters == ConverterBoard.Real),
    ];

    [Theory]
    [MemberData(nameof(Profiles))]
    public void AProfileUsesTheLinesThatItsTablesGive(string name)
    {
        Settings settings = Load(name);
        Assert.Contains($"\n| `{name}` |", Page);
        Assert.Equal(
            Sections.Where(section => section.Contains($"`{name}`")).SelectMany(Rows).Where(row => row.Key != "")
                .Select(row => (row.Key, row.Gpio)).Order(),
            settings.Lines.Select(line => (line.Key.Name, line.Line)).Order());
    }

    [Fact]
    public void EveryGpioIsOnTheHeaderPinGivenAndEveryDiagramFollowsItsTable()
    {
        Assert.NotEmpty(Sections);
        foreach (string section in Sections)
        {
            int[] pins = section.StartsWith("ROCK", StringComparison.Ordinal) ? RockPins : PiPins;
            (int Pin, int Gpio)[] wires = [.. Rows(section).Select(row => (row.Pin, row.Gpio))];
            Assert.NotEmpty(wires);
            Assert.All(wires, wire => Assert.Equal(pins[wire.Gpio], wire.Pin));
            Assert.All(
                DiagramWire().Matches(section), wire => Assert.Contains((Number(wire, "pin"), Number(wire, "gpio")), wires));
        }
    }

    private static Settings Load(string name) => new(Layer.OfProfile(Repository.PathOf($"boards/{name}")));

    private static IEnumerable<(int Pin, int Gpio, string Key)> Rows(string section) =>
        TableRow().Matches(section).Select(row => (Number(row, "pin"), Number(row, "gpio"), row.Groups["key"].Value));

    private static int Number(Match match, string group) => int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\| (?<pin>\d+) \| (?<gpio>\d+) \| (`(?<key>.+)` )?\|")]
    private static partial Regex TableRow();

    [GeneratedRegex(@"GPIO(?<gpio>\d+) +\((?<pin>\d+)\)")]
    private static partial Regex DiagramWire();
}
