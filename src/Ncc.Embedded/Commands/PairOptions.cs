using System.CommandLine;
using Ncc.Embedded.Recordings.SigMF;

namespace Ncc.Embedded.Commands;

/// <summary>Gives a command that writes a SigMF pair its <c>--out</c> and <c>--force</c>.</summary>
internal sealed class PairOptions
{
    private readonly Option<string> _name =
        new("--out") { HelpName = "NAME", Required = true, Description = "Write NAME.sigmf-meta and NAME.sigmf-data." };

    private readonly Option<bool> _force = new("--force") { Description = "Replace them if they exist." };

    public PairOptions(Command command)
    {
        command.Add(_name);
        command.Add(_force);
    }

    public PairTarget Read(ParseResult parsed) => new(parsed.GetRequiredValue(_name), parsed.GetValue(_force));
}
