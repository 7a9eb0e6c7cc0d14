using System.CommandLine;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Configuration;
using Ncc.Embedded.Commands;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Outputs.Printing;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Packaging;

public sealed class ManPageTests
{
    private static readonly RootCommand Commands =
        CommandList.Create(new Host(new StandardStreams(Stream.Null, Stream.Null), new ConfigurationBuilder().Build()));

    [Fact]
    public void ItListsEveryCommandAndNoOther() =>
        Assert.Equal(
            Commands.Subcommands.Select(command => command.Name).Order(), Entries("COMMANDS").Select(words => words[0]).Order());

    [Fact]
    public void EachCommandShowsTheOptionsThatItNeedsAndOnlyRealOnes() => Assert.All(Entries("COMMANDS"), words =>
    {
        Command command = Commands.Subcommands.Single(command => command.Name == words[0]);
        Assert.Empty(words.Where(word => word[0] == '-').Except(command.Options.Select(option => option.Name)));
        Assert.Empty(command.Options.Where(option => option.Required).Select(option => option.Name).Except(words));
    });

    [Fact]
    public void ItExplainsTheOptionsOfSensing() =>
        Assert.Equal(SensingKeys.Options.Select(key => key.Option), Entries("OPTIONS").Select(words => words[0]));

    /// <summary>The bold words in the heading of each entry in a section.</summary>
    private static IEnumerable<string[]> Entries(string section) => File.ReadAllText(Repository.PathOf("packaging/ncc-node.1"))
        .Replace("\\-", "-").Split(".SH ").Single(text => text.StartsWith(section, StringComparison.Ordinal))
        .Split(".TP\n").Skip(1)
        .Select(entry => Regex.Matches(entry.Split('\n')[0], @"\\fB(.+?)\\fR").Select(match => match.Groups[1].Value).ToArray());
}
