using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Core.Transmissions;

namespace Ncc.Embedded.Outputs.Printing;

/// <summary>One line for each transmission: JSON, which ends with the summary, or CSV, which is nothing but a table.</summary>
internal sealed class TransmissionPrinter(RunPlan plan, bool isCsv) : IPrinter
{
    private readonly TransmissionFields _fields = new(plan.Source, [.. plan.Channels.Plan.Select(channel => channel.Name)]);

    public bool PrintsTransmissions => true;

    public string Heading => isCsv ? TransmissionFields.CsvHeading : "";

    public void Print(in WindowReport report, TextBuffer text, ReadOnlySpan<ChannelResult> channels)
    {
    }

    public void PrintTransmission(in Transmission heard, TextBuffer text)
    {
        if (isCsv)
        {
            _fields.AppendCsv(text, heard);
            return;
        }

        text.Add("{\"type\":\"transmission\"");
        _fields.AppendJson(text, heard);
        text.Add("}\n");
    }

    public string Summarise(RunSummary summary) => isCsv ? "" : new JsonLinesPrinter(plan).Summarise(summary);
}
