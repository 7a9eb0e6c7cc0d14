using System.Text;
using System.Text.Json;
using Ncc.Embedded.Core;

namespace Ncc.Embedded.Lab.Plots;

/// <summary>Reads what <c>ncc-node --output jsonl</c> wrote. Unknown fields and records are passed over.</summary>
internal sealed class ResultReader(string name, TextWriter notes)
{
    private const int MaxLineChars = 1 << 16;
    private const double LargestNumber = 1e100;
    private const string Remedy = "Give what ncc-node writes with --output jsonl.";

    private readonly Timeline _timeline = new();
    private readonly StringBuilder _line = new();
    private long _lineNumber, _firstUnreadLine, _unreadLines;

    public Timeline Read(Stream stream)
    {
        using var text = new StreamReader(stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16);
        while (NextLine(text) is string line)
        {
            // A run that was cut off leaves half a line, and 2>&1 leaves diagnostics among the records.
            if (!string.IsNullOrWhiteSpace(line) && !TryAdd(line) && _unreadLines++ == 0)
            {
                _firstUnreadLine = _lineNumber;
            }
        }

        if (_timeline.Stretches.Count == 0)
        {
            throw new BadInputException($"{name}: it holds no window record. {Remedy}");
        }

        if (_unreadLines > 0)
        {
            notes.WriteLine(
                $"{name}: left out {_unreadLines} of its lines that are not records, the first at line {_firstUnreadLine}.");
        }

        if (_timeline.Restarts > 0)
        {
            notes.WriteLine($"{name}: it holds {_timeline.Restarts + 1} runs, which are drawn one after another.");
        }

        return _timeline;
    }

    private static JsonElement Field(JsonElement record, string field) =>
        record.ValueKind == JsonValueKind.Object && record.TryGetProperty(field, out JsonElement value) ? value : default;

    private static double Number(JsonElement record, string field) =>
        Field(record, field) is { ValueKind: JsonValueKind.Number } value
        && value.TryGetDouble(out double number) && Math.Abs(number) < LargestNumber
            ? number
            : double.NaN;

    private static bool Is(JsonElement record, string field, string text) =>
        Field(record, field) is { ValueKind: JsonValueKind.String } value && value.ValueEquals(text);

    // Lines are bounded, because ReadLine would load the whole of a binary recording that was named by mistake.
    private string? NextLine(StreamReader text)
    {
        _line.Clear();
        _lineNumber++;
        int next;
        while ((next = text.Read()) is >= 0 and not '\n')
        {
            if (_line.Append((char)next).Length > MaxLineChars)
            {
                throw new BadInputException($"{name}: line {_lineNumber} is too long to be a record. {Remedy}");
            }
        }

        return next < 0 && _line.Length == 0 ? null : _line.ToString();
    }

    private bool TryAdd(string line)
    {
        ReadOnlyMemory<char> json = line.AsMemory().TrimStart('\uFEFF').Trim();
        try
        {
            using JsonDocument? document = json.Span is ['{', .., '}'] ? JsonDocument.Parse(json) : null;
            return document is not null && TryAdd(document.RootElement);
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private bool TryAdd(JsonElement record)
    {
        if (Is(record, "type", "summary") && Number(Field(record, "input"), "rateHz") is > 0 and double rateHz)
        {
            _timeline.RateHz = rateHz;
        }

        if (!Is(record, "type", "window"))
        {
            return true;
        }

        double index = Number(record, "index"), position = Position(record);
        if (double.IsNaN(index + position))
        {
            return false;
        }

        bool occupied = Is(record, "state", "occupied"), faulted = !occupied && !Is(record, "state", "idle");
        _timeline.Add(index, position, Number(record, "statistic"), Number(record, "threshold"), occupied, faulted);
        return true;
    }

    // A live node's count of samples stands still while its source is stalled, so only the clock shows how long that took.
    private double Position(JsonElement record)
    {
        DateTimeOffset? time =
            Field(record, "time") is { ValueKind: JsonValueKind.String } text && text.TryGetDateTimeOffset(out DateTimeOffset at)
                ? at
                : null;
        if (_timeline.Stretches.Count == 0)
        {
            _timeline.Began = time;
        }

        return _timeline.Began is null ? Number(record, "sample") : (time - _timeline.Began)?.TotalSeconds ?? double.NaN;
    }
}
