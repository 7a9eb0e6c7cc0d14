using Ncc.Embedded.Core.Transmissions;

namespace Ncc.Embedded.Recordings.Reports;

/// <summary>A bounded choice of a run's transmissions: the newest, and the strongest of those before them.</summary>
internal sealed class TransmissionList
{
    public const int Capacity = 2 * Half;

    private const int Half = 2000;

    private readonly Transmission[] _newest = new Transmission[Half];
    private readonly Transmission[] _strongest = new Transmission[Half];
    private long _added;
    private int _weakest;

    public ReadOnlySpan<Transmission> Newest => _newest.AsSpan(0, (int)Math.Min(_added, Half));

    public ReadOnlySpan<Transmission> Strongest => _strongest.AsSpan(0, (int)Math.Clamp(_added - Half, 0, Half));

    public void Add(in Transmission transmission)
    {
        ref Transmission oldest = ref _newest[_added % Half];
        if (_added is >= Half and < Capacity)
        {
            _strongest[_added - Half] = oldest;
            _weakest = oldest.SnrDb < _strongest[_weakest].SnrDb ? (int)_added - Half : _weakest;
        }
        else if (_added >= Capacity && oldest.SnrDb > _strongest[_weakest].SnrDb)
        {
            _strongest[_weakest] = oldest;
            for (int at = 0; at < Half; at++)
            {
                _weakest = _strongest[at].SnrDb < _strongest[_weakest].SnrDb ? at : _weakest;
            }
        }

        oldest = transmission;
        _added++;
    }
}
