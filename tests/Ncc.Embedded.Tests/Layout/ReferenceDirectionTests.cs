using System.Text.RegularExpressions;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Layout;

/// <summary>Keeps references one-way, between projects and between folders that lie side by side.</summary>
public sealed partial class ReferenceDirectionTests
{
    // Each may refer only to those before it.
    private static readonly string[] Projects =
        ["Ncc.Embedded.Core", "Ncc.Embedded.Drivers", "Ncc.Embedded.Recordings", "Ncc.Embedded"];

    private static readonly Lazy<SourceFile[]> Files = new(() => [.. Read("src"), .. Read("tools")]);

    [Fact]
    public void AProjectRefersOnlyToThoseBeneathIt()
    {
        string[] folders = Directory.GetDirectories(Repository.PathOf("src"));
        Assert.Equal(Projects.Order(), folders.Select(Path.GetFileName).Order());
        Assert.All(Projects, (project, rank) => Assert.All(
            ProjectReference().Matches(File.ReadAllText(Repository.PathOf($"src/{project}/{project}.csproj"))),
            reference => Assert.Contains(reference.Groups[1].Value, Projects[..rank])));
    }

    // Otherwise a file could use another folder's types without naming that folder.
    [Fact]
    public void EveryFileIsInTheNamespaceOfItsFolder() => Assert.All(Files.Value, file =>
        Assert.True(file.Name == "Program.cs" || file.Text.Contains($"namespace {file.Folder};"), $"{file.Folder}: {file.Name}"));

    [Fact]
    public void NoFoldersReferToEachOther() => Assert.All(Cycles(Files.Value), Assert.Fail);

    [Fact]
    public void OnlyOutputsUseTheDriversOutputs() => Assert.DoesNotContain(
        Links(Files.Value),
        link => link.To == "Ncc.Embedded.Drivers.Outputs"
            && link.From.StartsWith("Ncc.Embedded.Drivers.", StringComparison.Ordinal));

    [Theory]
    [InlineData("using Ncc.P.A;", true)]
    [InlineData("using static Ncc.P.A.Deep.One;", true)]
    [InlineData("bool b = x is A.Deep.One;", true)]
    [InlineData("int i = A.Length;", false)]
    public void ACycleIsFoundHoweverItIsWritten(string reference, bool isCycle)
    {
        SourceFile[] files =
        [
            new("Ncc.P.A.Deep", "One.cs", "using Ncc.P.B;"),
            new("Ncc.P.B", "Two.cs", "using Ncc.P.C;"),
            new("Ncc.P.C", "Three.cs", reference),
        ];
        Assert.Equal(isCycle, Cycles(files).Any());
    }

    private static IEnumerable<SourceFile> Read(string top) =>
        from path in Directory.GetFiles(Repository.PathOf(top), "*.cs", SearchOption.AllDirectories)
        let parts = Path.GetRelativePath(Repository.PathOf(top), path).Split(Path.DirectorySeparatorChar)
        where parts[1] is not ("bin" or "obj")
        select new SourceFile(string.Join('.', parts[..^1]), parts[^1], File.ReadAllText(path));

    private static IEnumerable<string> Cycles(SourceFile[] files)
    {
        ILookup<string, Link> links = Links(files).DistinctBy(link => (link.From, link.To)).ToLookup(link => link.From);
        return links.SelectMany(from => from).Where(link => Reaches(link.To, link.From, []))
            .Select(link => $"{link.From} uses {link.To} in {link.File}, which leads back to it");

        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && links[from].Any(link => Reaches(link.To, to, seen)));
    }

    // A folder's subfolders are part of it, so a reference counts where the two paths part.
    private static IEnumerable<Link> Links(SourceFile[] files)
    {
        ILookup<string, string> foldersOfType = files.ToLookup(file => file.Name.Split('.')[0], file => file.Folder);
        return
            from file in files
            from folder in FoldersNamedIn(file.Text, foldersOfType).Distinct()
            let here = file.Folder.Split('.')
            let there = folder.Split('.')
            let shared = here.Zip(there).TakeWhile(pair => pair.First == pair.Second).Count()
            where shared < here.Length && shared < there.Length
            select new Link(string.Join('.', here[..(shared + 1)]), string.Join('.', there[..(shared + 1)]), file.Name);
    }

    private static IEnumerable<string> FoldersNamedIn(string text, ILookup<string, string> foldersOfType) =>
    [
        .. Using().Matches(text).Select(match => match.Groups[1].Value),
        .. from match in DottedName().Matches(Comment().Replace(text, ""))
           from pair in match.Value.Split('.').Zip(match.Value.Split('.').Skip(1))
           from folder in foldersOfType[pair.Second]
           where folder.EndsWith($".{pair.First}", StringComparison.Ordinal)
           select folder,
    ];

    [GeneratedRegex(@"ProjectReference Include=""[^""]*?([\w.]+)\.csproj")]
    private static partial Regex ProjectReference();

    [GeneratedRegex(@"^using (Ncc[\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Using();

    [GeneratedRegex(@"(?<![\w.])[A-Z]\w*(\.[A-Z]\w*)+")]
    private static partial Regex DottedName();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();

    private sealed record SourceFile(string Folder, string Name, string Text);

    private sealed record Link(string From, string To, string File);
}
