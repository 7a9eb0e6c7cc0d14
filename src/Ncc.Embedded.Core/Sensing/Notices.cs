namespace Ncc.Embedded.Core.Sensing;

/// <summary>
/// Lines for standard error from threads that may neither block nor allocate. The console's thread prints them.
/// </summary>
internal sealed class Notices
{
    private readonly string?[] _waiting = new string?[16];

    /// <summary>Takes a line that was made at start-up. It is dropped if it is waiting already, or too many are.</summary>
    public void Post(string line)
    {
        for (int slot = 0; slot < _waiting.Length; slot++)
        {
            if (Interlocked.CompareExchange(ref _waiting[slot], line, null) is not { } other || ReferenceEquals(other, line))
            {
                return;
            }
        }
    }

    public string? Take()
    {
        for (int slot = 0; slot < _waiting.Length; slot++)
        {
            if (Volatile.Read(ref _waiting[slot]) is not null)
            {
                return Interlocked.Exchange(ref _waiting[slot], null);
            }
        }

        return null;
    }
}
