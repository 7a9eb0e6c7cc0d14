using System.Text;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;

namespace Ncc.Embedded.Outputs.Metrics;

/// <summary>Prometheus's text format. A file can outlive its writer, so no metric says that the channel is idle now.</summary>
internal sealed class MetricsText
{
    private const int MostSamples = 144;
    private const int MostBytesBesideNames = 16 * 1024;

    private const int MostBytesBesideChannelLabels = 80;
    private const int SamplesPerChannel = 3;

    private readonly string _node;
    private readonly string[] _channels;
    private readonly RunContext _run;
    private readonly TextBuffer _text;
    private string _metric = "";

    public MetricsText(string nodeName, RunContext run)
    {
        _node = Escape(nodeName);
        _channels = [.. run.Channels.Plan.Select(channel => $"node=\"{_node}\",channel=\"{Escape(channel.Name)}\"")];
        _run = run;
        int channelBytes = _channels.Sum(labels => MostBytesBesideChannelLabels + Encoding.UTF8.GetByteCount(labels));
        _text = new TextBuffer(
            MostBytesBesideNames + (MostSamples * Encoding.UTF8.GetByteCount(_node)) + (SamplesPerChannel * channelBytes));
    }

    public ReadOnlySpan<byte> Write(
        bool isSensing, double occupancy, ReadOnlySpan<ChannelLevel> levels, ReadOnlySpan<double> noise)
    {
        RunTotals totals = _run.Totals;
        _text.Clear();
        double nowSeconds = _run.Time.GetUtcNow().ToUnixTimeMilliseconds() / 1000.0;
        Gauge("ncc_updated_timestamp_seconds", "When this file was written.", nowSeconds);
        Gauge("ncc_sensing", "1 if the state was idle or occupied then, 0 if it was fault.", isSensing ? 1 : 0);
        Gauge("ncc_occupancy_ratio", "The occupied share of the last period's healthy windows; NaN in a fault.", occupancy);
        AddWindows(totals);
        Counter("ncc_clipped_windows_total", "Windows with a value at the converter's rail.", totals.Clipped);
        Counter("ncc_lost_frames_total", "Frames that were never sensed.", totals.LostFrames);
        Counter("ncc_uart_failures_total", "Times that the UART stopped working.", totals.UartFailures);
        Counter("ncc_gpio_failures_total", "Times that the output lines stopped working.", totals.GpioFailures);
        Gauge("ncc_rate_achieved_hertz", "Frames per second while the source delivered.", totals.RateAchievedHz);
        AddLevels("ncc_channel_rms_ratio", "RMS about the mean, as a share of full scale.", levels, isOffset: false);
        AddLevels("ncc_channel_offset_ratio", "The mean, as a share of full scale.", levels, isOffset: true);
        AddNoise(noise);
        AddChannels();
        return _text.Bytes;
    }

    private static string Escape(string label) =>
        new StringBuilder(label).Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n").ToString();

    private void AddChannels()
    {
        if (_channels.Length > 0)
        {
            Describe("ncc_channel_windows_total", "counter", "Windows of each named channel, by state.");
        }

        for (int channel = 0; channel < _channels.Length; channel++)
        {
            ChannelTotals counts = _run.Channels.Totals(channel);
            CountChannel(channel, ChannelState.Idle, counts.Idle);
            CountChannel(channel, ChannelState.Occupied, counts.Occupied);
            CountChannel(channel, ChannelState.Fault, counts.Faulted);
        }
    }

    private void CountChannel(int channel, ChannelState state, long count) =>
        _text.Add($"{_metric}{{{_channels[channel]},state=\"{state.Name()}\"}} {count}\n");

    private void AddWindows(RunTotals totals)
    {
        Describe("ncc_windows_total", "counter", "Windows, by state.");
        Count("state", ChannelState.Idle.Name(), totals.Idle);
        Count("state", ChannelState.Occupied.Name(), totals.Occupied);
        Count("state", ChannelState.Fault.Name(), totals.Faulted);
        Describe("ncc_faults_total", "counter", "Faulted windows, by cause.");
        for (FaultCause cause = FaultCause.Stalled; (int)cause < FaultCauses.Count; cause++)
        {
            Count("cause", cause.Name(), totals.Faults(cause));
        }
    }

    private void AddLevels(string metric, string help, ReadOnlySpan<ChannelLevel> levels, bool isOffset)
    {
        Describe(metric, "gauge", help);
        for (int channel = 0; channel < levels.Length; channel++)
        {
            double level = isOffset ? levels[channel].Offset : levels[channel].Rms;
            _text.Add($"{metric}{{node=\"{_node}\",antenna=\"{channel / 2L}\",part=\"{(channel % 2 == 0 ? 'i' : 'q')}\"}} ");
            _text.Add($"{(double.IsFinite(level) ? level : double.NaN):G6}\n");
        }
    }

    private void AddNoise(ReadOnlySpan<double> noise)
    {
        Describe("ncc_noise_dbfs", "gauge", "The noise under any signals, in dB of a full-scale complex tone.");
        for (int antenna = 0; antenna < noise.Length; antenna++)
        {
            if (noise[antenna] > 0)
            {
                _text.Add($"{_metric}{{node=\"{_node}\",antenna=\"{antenna}\"}} {10 * Math.Log10(noise[antenna]):F2}\n");
            }
        }
    }

    private void Gauge(string metric, string help, double value)
    {
        Describe(metric, "gauge", help);
        _text.Add($"{metric}{{node=\"{_node}\"}} {value:G13}\n");
    }

    private void Counter(string metric, string help, long count)
    {
        Describe(metric, "counter", help);
        _text.Add($"{metric}{{node=\"{_node}\"}} {count}\n");
    }

    private void Count(string label, string value, long count) =>
        _text.Add($"{_metric}{{node=\"{_node}\",{label}=\"{value}\"}} {count}\n");

    private void Describe(string metric, string type, string help)
    {
        _metric = metric;
        _text.Add($"# HELP {metric} {help}\n# TYPE {metric} {type}\n");
    }
}
