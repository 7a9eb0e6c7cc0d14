namespace Ncc.Embedded.Core.Kernels.Filters;

/// <summary>y[t] = Σ W[l] x[t − l] on interleaved frames.</summary>
internal interface IMatrixFilter
{
    /// <summary>The floats that <see cref="Apply"/> may touch beyond the last frame of its input and of its output.</summary>
    int SlackFloats { get; }

    /// <summary>Takes the row-major matrices W[0] to W[order], one after another, and the frames of a usual call.</summary>
    static IMatrixFilter Quickest(ReadOnlySpan<double> taps, int channels, int frames, KernelPath path) =>
        channels >= SpectralFilter.MinChannels && SpectralFilter.Cost(taps.Length, channels, frames, path) < taps.Length
            ? new SpectralFilter(taps, channels, path)
            : new MatrixFilter(taps, channels, path);

    /// <summary>Filters frames. The input starts with <c>order</c> frames of history, and its slack must be zeros.</summary>
    void Apply(ReadOnlySpan<float> input, Span<float> output, int frames);
}
