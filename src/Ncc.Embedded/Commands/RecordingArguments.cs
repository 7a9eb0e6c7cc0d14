using System.CommandLine;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core;
using Ncc.Embedded.Recordings;

namespace Ncc.Embedded.Commands;

/// <summary>Gives a command its FILE and <c>--array</c>.</summary>
internal sealed class RecordingArguments
{
    /// <summary>The options that say how to read a recording.</summary>
    public static readonly Key[] Keys = [SourceKeys.Format, SourceKeys.Antennas, SourceKeys.Rate];

    private readonly Argument<string> _file =
        new("FILE") { Arity = ArgumentArity.ZeroOrOne, Description = "A recording, or - for standard input." };

    private readonly Option<string[]> _array = new("--array")
    {
        HelpName = "A B ...",
        Description = "One recording for each antenna.",
        AllowMultipleArgumentsPerToken = true,
    };

    public RecordingArguments(Command command)
    {
        command.Add(_file);
        command.Add(_array);
    }

    /// <summary>Empty if no recording was named.</summary>
    public string[] Paths(ParseResult parsed) => (parsed.GetValue(_file), parsed.GetValue(_array) ?? []) switch
    {
        (null, string[] array) => array,
        (string file, []) => [file],
        (string file, _) => throw new BadInputException($"{file}: name either one recording or --array, not both."),
    };

    public Recording Open(ParseResult parsed, Settings settings, Host host) => Paths(parsed) is { Length: > 0 } paths
        ? new Recording(SourceKeys.Recording(settings, paths) with { OpenStandardInput = host.OpenStandardInput })
        : throw new BadInputException("FILE: missing. Name a recording, or - for standard input.");
}
