using System.CommandLine;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Outputs.Printing;

namespace Ncc.Embedded.Commands;

/// <summary>Runs a command, and turns every way that it can end into an exit code and at most two lines.</summary>
internal static class CommandLine
{
    public static int Run(string[] args, Host host)
    {
        try
        {
            return Invoke(args, host);
        }
        catch (ClosedPipeException)
        {
            return ExitCode.Done;
        }
        catch (Exception error)
        {
            host.Streams.Tell(
                error is OutOfMemoryException ? "out of memory. Use a smaller window or fewer antennas." : error.Message);

            // systemd gives up on bad input, but a service must go on trying for a device that comes late.
            bool mayPass = DeviceNotReady.Caused(error) && host.GetVariable("NOTIFY_SOCKET") is not null;
            return error is BadInputException && !mayPass ? ExitCode.BadInput : ExitCode.Failed;
        }
    }

    private static int Invoke(string[] args, Host host)
    {
        // With no replacer, a file whose name starts with @ is only a file.
        ParseResult parsed = CommandList.Create(host).Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 || parsed.Action is null or { Terminating: false }
            || parsed.Action == parsed.CommandResult.Command.Action)
        {
            RefuseBadUsage(args, parsed);
        }

        using var output = new StreamWriter(host.Streams.Output, leaveOpen: true);
        return parsed.Invoke(new InvocationConfiguration
        {
            Output = output,
            Error = TextWriter.Null,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        });
    }

    private static void RefuseBadUsage(string[] args, ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string[] known = [.. command.Options.SelectMany(option => option.Aliases.Prepend(option.Name))];
        // The parser would take a misspelt option for a file's name.
        string? unknown = args.TakeWhile(arg => arg != "--").Select(arg => arg.Split('=', ':')[0])
            .FirstOrDefault(arg => arg.StartsWith("--", StringComparison.Ordinal) && !known.Contains(arg));
        if (command is RootCommand)
        {
            string[] names = [.. command.Subcommands.Select(subcommand => subcommand.Name)];
            string cause = args is [string typed, ..] ? $"{typed}: unknown command.{Suggest(typed, names)}" : "name a command.";
            throw new BadInputException($"{cause}\nThe commands are {string.Join(", ", names)}. See `ncc-node --help`.");
        }

        if (unknown is not null || parsed.Errors.Count > 0)
        {
            string cause = unknown is null ? parsed.Errors[0].Message : $"{unknown}: unknown option.{Suggest(unknown, known)}";
            throw new BadInputException($"{cause}\nSee `ncc-node {command.Name} --help`.");
        }
    }

    private static string Suggest(string typed, string[] names) =>
        Spelling.Nearest(typed, names) is string name ? $" Did you mean {name}?" : "";
}
