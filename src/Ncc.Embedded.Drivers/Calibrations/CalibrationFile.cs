using System.Buffers;
using System.Text.Json;
using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Drivers.Files;

namespace Ncc.Embedded.Drivers.Calibrations;

/// <summary>Stores a <see cref="Calibration"/> as versioned JSON.</summary>
public static class CalibrationFile
{
    private const string FormatName = "ncc-node calibration";
    private const int Version = 1;
    private const int MaxBytes = 4 << 20;

    /// <summary>Reads a calibration.</summary>
    /// <exception cref="BadInputException">The file is missing, damaged, of a later version or not a calibration.</exception>
    public static Calibration Load(string path)
    {
        byte[] text = TextFile.ReadUtf8(path, MaxBytes);
        try
        {
            var options = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            using JsonDocument document = JsonDocument.Parse(text, options);
            return Read(document.RootElement, path);
        }
        catch (JsonException error)
        {
            throw new BadInputException(
                $"{path}: not valid JSON at line {error.LineNumber + 1}. Name a file that `ncc-node calibrate` wrote.", error);
        }
    }

    /// <summary>Writes a calibration, so that a failure leaves any earlier file at that path as it was.</summary>
    public static void Save(Calibration calibration, string path)
    {
        ArgumentNullException.ThrowIfNull(calibration);
        var content = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(content))
        {
            json.WriteStartObject();
            json.WriteString("format", FormatName);
            json.WriteNumber("version", Version);
            json.WriteNumber("antennas", calibration.Antennas);
            if (calibration.RateHz is double rateHz)
            {
                json.WriteNumber("rateHz", rateHz);
            }

            json.WriteNumber("frames", calibration.Frames);
            json.WriteBoolean("ideal", calibration.ResidualNoise.IsIdeal);
            json.WriteNumber("residualColour", calibration.ResidualNoise.ExcessVariance);
            json.WriteNumber("residualLag", calibration.ResidualNoise.MeanLag);
            json.WriteNumber("residualSkew", calibration.ResidualNoise.Asymmetry);
            json.WriteNumber("order", calibration.Order);
            WriteNumbers(json, "covariances", calibration.Covariances);
            json.WriteEndObject();
        }

        content.Write("\n"u8);
        AtomicFile.Write(path, content.WrittenSpan);
    }

    /// <summary>Whether a file is empty or names this format near its start, as a damaged calibration still does.</summary>
    internal static bool MayBeOne(string path)
    {
        if (new FileInfo(path).Length == 0)
        {
            return true;
        }

        using var reader = new StreamReader(path);
        var start = new char[1024];
        return start.AsSpan(0, reader.ReadBlock(start)).Contains(FormatName, StringComparison.Ordinal);
    }

    private static void WriteNumbers(Utf8JsonWriter json, string name, ReadOnlySpan<double> values)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
        {
            json.WriteNumberValue(value);
        }

        json.WriteEndArray();
    }

    private static Calibration Read(JsonElement root, string path)
    {
        if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("format", out JsonElement format)
            || format.ValueKind != JsonValueKind.String || !format.ValueEquals(FormatName))
        {
            throw new BadInputException($"{path}: not a calibration. Name a file that `ncc-node calibrate` wrote.");
        }

        int version = ReadInteger(root, "version", 1, int.MaxValue, path);
        if (version != Version)
        {
            throw new BadInputException(
                $"{path}: calibration version {version} is newer than this program reads ({Version}). Upgrade, or recalibrate.");
        }

        int channels = 2 * ReadInteger(root, "antennas", 1, Limits.MaxAntennas, path);
        int order = ReadInteger(root, "order", 0, Calibration.MaxOrder, path);
        double? rateHz = null;
        if (root.TryGetProperty("rateHz", out JsonElement rate) && rate.ValueKind != JsonValueKind.Null)
        {
            rateHz = IsFinite(rate, out double value) && value > 0 ? value : throw Damaged(path, "rateHz", "a rate above 0");
        }

        int frames = ReadInteger(root, "frames", Calibrator.LeastFrames(1), int.MaxValue, path);
        var residual = new ResidualNoise(
            ReadFlag(root, "ideal", path),
            ReadResidual(root, "residualColour", ResidualAnalysis.WindowFrames, path),
            ReadResidual(root, "residualLag", ResidualAnalysis.WindowFrames, path),
            ReadResidual(root, "residualSkew", 1, path));
        double[] covariances = ReadNumbers(root, "covariances", (order + 1) * channels * channels, path);
        return Calibration.TryCreate(channels / 2, rateHz, frames, residual, covariances)
            ?? throw Damaged(path, "covariances", "positive definite");
    }

    private static int ReadInteger(JsonElement root, string name, int least, int most, string path) =>
        root.TryGetProperty(name, out JsonElement field) && IsFinite(field, out double value)
            && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw Damaged(path, name, $"a whole number from {least} to {most}");

    private static bool ReadFlag(JsonElement root, string name, string path) =>
        root.TryGetProperty(name, out JsonElement field) && field.ValueKind is JsonValueKind.True or JsonValueKind.False
            ? field.GetBoolean()
            : throw Damaged(path, name, "true or false");

    private static double ReadResidual(JsonElement root, string name, int most, string path) =>
        !root.TryGetProperty(name, out JsonElement field) ? 0
        : IsFinite(field, out double value) && value >= 0 && value <= most ? value
        : throw Damaged(path, name, $"a number from 0 to {most}");

    private static double[] ReadNumbers(JsonElement root, string name, int count, string path)
    {
        if (!root.TryGetProperty(name, out JsonElement field) || field.ValueKind != JsonValueKind.Array
            || field.GetArrayLength() != count)
        {
            throw Damaged(path, name, $"a list of {count} numbers");
        }

        var values = new double[count];
        int at = 0;
        foreach (JsonElement item in field.EnumerateArray())
        {
            if (!IsFinite(item, out values[at++]))
            {
                throw Damaged(path, name, "a list of finite numbers");
            }
        }

        return values;
    }

    private static bool IsFinite(JsonElement element, out double value)
    {
        value = 0;
        return element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out value) && double.IsFinite(value);
    }

    private static BadInputException Damaged(string path, string name, string wanted) =>
        new($"{path}: the calibration is damaged: \"{name}\" must be {wanted}. Calibrate again.");
}
