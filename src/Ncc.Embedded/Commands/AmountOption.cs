using System.CommandLine;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core;

namespace Ncc.Embedded.Commands;

/// <summary>An option that says how much to do. It is in no profile: one that stops a node would be a trap.</summary>
internal class AmountOption<T>
    where T : struct
{
    private readonly Key<T?> _amount;
    private readonly Option<string> _option;

    public AmountOption(Command command, Key<T?> amount, string helpName, string description)
    {
        _amount = amount;
        _option = new Option<string>(amount.Name) { HelpName = helpName, Description = description };
        command.Add(_option);
    }

    /// <summary>Null if the option was not given.</summary>
    public T? Read(ParseResult parsed) => parsed.GetValue(_option) is not string text
        ? null
        : _amount.Parse(text) ?? throw new BadInputException($"{_amount.Name}: {_amount.Complaint(text)}");
}
