using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Node;

/// <summary>Collects the warnings that a test raises as it runs. A live node shows each at once.</summary>
internal sealed class TestWarnings(IOccupancyTest test, Notices? notices) : IOutput
{
    private const int Capacity = 64;

    private readonly List<string> _all = new(Capacity);
    private int _shown;

    /// <summary>Those that went to standard error while the node ran.</summary>
    public IEnumerable<string> Shown => _all.Take(_shown);

    public void Write(in WindowReport report, ReadOnlySpan<float> samples)
    {
    }

    public void Tick()
    {
        Collect();
        for (; notices is not null && _shown < _all.Count; _shown++)
        {
            notices.Post(_all[_shown]);
        }
    }

    /// <summary>All of them, with those that only the run's end gives cause for.</summary>
    public IReadOnlyList<string> Finish()
    {
        test.Finish();
        Collect();
        return _all;
    }

    public void Dispose()
    {
    }

    private void Collect()
    {
        while (_all.Count < Capacity && test.TakeWarning() is string warning)
        {
            _all.Add(warning);
        }
    }
}
