using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Encodings;
using Ncc.Embedded.Drivers.Files;
using Ncc.Embedded.Recordings.SigMF;

namespace Ncc.Embedded.Recordings;

/// <summary>Chooses the reader for each path: SigMF by its name, the other containers by their content.</summary>
internal sealed class RecordingOpener(InputSet inputs)
{
    public ISampleSource Open(RecordingRequest request)
    {
        if (request.Paths is [string path])
        {
            return OpenOne(path, request);
        }

        if (request.Paths.Count is 0 or > Limits.MaxAntennas)
        {
            throw new BadInputException($"--array: {request.Paths.Count} files were named. Name 1 to {Limits.MaxAntennas}.");
        }

        var seen = new HashSet<string>();
        foreach (string member in request.Paths)
        {
            // Two copies of one antenna correlate perfectly, which would read as a signal in every window.
            string samples = FindMetadata(member, request) is string metadata ? SigMFNames.DataOf(metadata) : member;
            if (member.Length > 0 && !seen.Add(RealPath.Of(samples)))
            {
                throw new BadInputException($"{member}: this recording is named twice. Give --array one file for each antenna.");
            }
        }

        inputs.OpenPipes(request.Paths);
        return ArraySource.Of(request.Paths, request, OpenOne, inputs.Warnings);
    }

    private ISampleSource OpenOne(string path, RecordingRequest request)
    {
        if (SigMFNames.Has(path, SigMFNames.Collection))
        {
            return new SigMFReader(new Folder(inputs, path), inputs).OpenCollection(Path.GetFileName(path), request);
        }

        if (FindMetadata(path, request) is string metadata)
        {
            return new SigMFReader(new Folder(inputs, metadata), inputs).OpenRecording(Path.GetFileName(metadata), request);
        }

        ByteInput input = inputs.Open(path);
        return Containers.Identify(input) switch
        {
            Container.Wav => WavReader.Open(input, request, inputs),
            Container.Npy => NpyReader.Open(input, request, inputs),
            Container.Kraken => KrakenFileSource.Open(input, request, inputs),
            Container.Tar => OpenArchive(input, request),
            _ => OpenRaw(input, request),
        };
    }

    private static string? FindMetadata(string path, RecordingRequest request)
    {
        if (path == RecordingRequest.StandardInput || path.Length == 0)
        {
            return null;
        }

        if (SigMFNames.MetadataOf(path) is string metadata)
        {
            return metadata == path || File.Exists(metadata) ? metadata
                : request.Format is not null || !File.Exists(path) ? null
                : throw new BadInputException(
                    $"{path}: {Path.GetFileName(metadata)} is not beside it. Put it there, or give --format.");
        }

        // The base name that `record` and `simulate` were given.
        return !File.Exists(path) && File.Exists(path + SigMFNames.Metadata) ? path + SigMFNames.Metadata : null;
    }

    private ISampleSource OpenArchive(ByteInput input, RecordingRequest request)
    {
        var archive = new Archive(input);
        var reader = new SigMFReader(archive, inputs);
        string top = archive.FindTop();
        return SigMFNames.Has(top, SigMFNames.Collection)
            ? reader.OpenCollection(top, request)
            : reader.OpenRecording(top, request);
    }

    private ISampleSource OpenRaw(ByteInput input, RecordingRequest request)
    {
        Containers.RefuseImpostor(input);
        SampleType? named = RecordingName.Parse(input.Name).Type;
        if (request.Format is null && named is null)
        {
            string metadata = Path.ChangeExtension(input.Name, SigMFNames.Metadata);
            if (File.Exists(metadata) && new SigMFReader(new Folder(inputs, metadata), inputs) is var reader
                && reader.Describes(Path.GetFileName(metadata), Path.GetFileName(input.Name)))
            {
                return reader.OpenRecording(Path.GetFileName(metadata), request);
            }

            RefuseMissingHeader(input);
        }

        // An extension is a weak hint, so --format replaces it without a warning.
        (SampleType type, SourceInfo info) = new StatedFacts("file name") { Type = request.Format is null ? named : null }
            .Settle(input, request);
        info = info with { TotalFrames = input.Length / (2 * info.Antennas * type.Bytes) };
        var all = new Extent(0, input.Length ?? Extent.ToTheEnd);
        inputs.Datasets.Add(Dataset.Within(input, all, type, info));
        return new InterleavedSource(input, type, info, [all]) { MayReadAhead = request.MayReadAhead };
    }

    private static void RefuseMissingHeader(ByteInput input)
    {
        string? kind = Path.GetExtension(input.Name).ToLowerInvariant() switch
        {
            ".wav" or ".rf64" => "a WAV file",
            ".npy" => "a NumPy array",
            ".iqf" => "a KrakenSDR frame",
            ".sigmf" => "a SigMF (tar) archive",
            _ => null,
        };
        if (kind is not null)
        {
            throw input.Refuse($"it does not start as {kind} does. If it holds bare samples, give --format.");
        }
    }
}
