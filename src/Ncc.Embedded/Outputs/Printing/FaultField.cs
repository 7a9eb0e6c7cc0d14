using Ncc.Embedded.Core.Text;

namespace Ncc.Embedded.Outputs.Printing;

internal static class FaultField
{
    /// <summary>Adds the JSON field <c>fault</c> with a comma before it: the cause's name, or null if that is empty.</summary>
    public static TextBuffer AddFault(this TextBuffer text, string cause) =>
        cause == "" ? text.Add(",\"fault\":null") : text.Add($",\"fault\":\"{cause}\"");
}
