using System.Buffers;
using System.Text;
using System.Text.Json;
using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Recordings.Reports;

/// <summary>Joins the files in Page/ and a run's data into one HTML page, again and again in the same memory.</summary>
internal sealed class ReportPage : IDisposable
{
    // The writer asks for a few kilobytes more than it will use.
    private const int Slack = 16 * 1024;

    private readonly ReportJson _data;
    private readonly byte[] _head;
    private readonly byte[] _tail;
    private readonly ArrayBufferWriter<byte> _page;
    private readonly Utf8JsonWriter _json;

    public ReportPage(ReportJson data)
    {
        string[] halves = Read(".html").Replace("/*STYLE*/", Read(".css")).Replace("/*SCRIPT*/", Read(".js")).Split("/*DATA*/");
        (_data, _head, _tail) = (data, Encoding.UTF8.GetBytes(halves[0]), Encoding.UTF8.GetBytes(halves[1]));
        _page = new ArrayBufferWriter<byte>(_head.Length + data.MaxBytes + _tail.Length + Slack);
        _json = new Utf8JsonWriter(_page);
    }

    /// <summary>How every report begins, so that one can be told from a page of the user's own.</summary>
    public static ReadOnlySpan<byte> Signature => "<!doctype html>\n<!-- ncc-node report -->"u8;

    /// <summary>The page as of now, valid until the next call.</summary>
    public ReadOnlySpan<byte> Render(scoped in WindowReport newest)
    {
        _page.ResetWrittenCount();
        _page.Write(_head);
        _json.Reset();
        _data.Write(_json, newest);
        _json.Flush();
        _page.Write(_tail);
        return _page.WrittenSpan;
    }

    public void Dispose() => _json.Dispose();

    // The scripts only declare things, and the page calls main() after them, so their order does not matter.
    private static string Read(string ending)
    {
        var text = new StringBuilder();
        foreach (string name in typeof(ReportPage).Assembly.GetManifestResourceNames())
        {
            if (name.EndsWith(ending, StringComparison.Ordinal))
            {
                using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
                text.Append(reader.ReadToEnd());
            }
        }

        return text.Replace("\r\n", "\n").ToString();
    }
}
