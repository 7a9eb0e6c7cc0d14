using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Unicode;

namespace Ncc.Embedded.Core.Text;

/// <summary>
/// UTF-8 text of a fixed capacity, written without allocating and the same in any locale. What does not fit is left out.
/// </summary>
internal sealed class TextBuffer(int capacityBytes)
{
    private const string UtcFormat = "yyyy-MM-ddTHH:mm:ss.fffZ";

    private readonly byte[] _bytes = new byte[capacityBytes];

    // The runtime builds its formatting tables at first use, which must not be in the running loop.
    static TextBuffer() => new TextBuffer(128).Add($"{-1.5e-7:G9}{0.5:F1}{-1L}{DateTime.UnixEpoch}{'.'}");

    public int Length { get; private set; }

    public int Room => _bytes.Length - Length;

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, Length);

    private Span<byte> Free => _bytes.AsSpan(Length);

    public void Clear() => Length = 0;

    public TextBuffer Add(string text)
    {
        Utf8.FromUtf16(text, Free, out _, out int written);
        Length += written;
        return this;
    }

    public TextBuffer Add(ReadOnlySpan<byte> ascii)
    {
        int fitting = Math.Min(ascii.Length, Room);
        ascii[..fitting].CopyTo(Free);
        Length += fitting;
        return this;
    }

    /// <summary>The handler has written the text by the time that this is called.</summary>
    public TextBuffer Add([InterpolatedStringHandlerArgument("")] Writer text) => this;

    private void Add<T>(T value, string? format)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(Free, out int written, format, CultureInfo.InvariantCulture);
        Length += written;
    }

    // As in string.Format, a positive width aligns to the right and a negative one to the left.
    private void Pad(int start, int width)
    {
        int length = Length - start;
        int padding = Math.Clamp(Math.Abs(width) - length, 0, Room);
        Span<byte> field = _bytes.AsSpan(start, length + padding);
        field[..length].CopyTo(field[(width > 0 ? padding : 0)..]);
        field.Slice(width > 0 ? 0 : length, padding).Fill((byte)' ');
        Length += padding;
    }

    /// <summary>Takes only types that it can write with no boxing, so a careless hole fails to compile.</summary>
    [InterpolatedStringHandler]
    internal readonly ref struct Writer
    {
        public Writer(int literalLength, int formattedCount, TextBuffer target) => Target = target;

        private TextBuffer Target { get; }

        public void AppendLiteral(string text) => Target.Add(text);

        public void AppendFormatted(char value) => Target.Add(value, null);

        public void AppendFormatted(DateTime utc) => Target.Add(utc, UtcFormat);

        public void AppendFormatted(string text, int alignment = 0)
        {
            int start = Target.Length;
            Target.Add(text);
            Target.Pad(start, alignment);
        }

        public void AppendFormatted(long value, int alignment = 0, string? format = null)
        {
            int start = Target.Length;
            Target.Add(value, format);
            Target.Pad(start, alignment);
        }

        public void AppendFormatted(double value, int alignment = 0, string? format = null)
        {
            int start = Target.Length;
            Target.Add(value, format);
            Target.Pad(start, alignment);
        }
    }
}
