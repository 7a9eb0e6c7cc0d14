namespace Ncc.Embedded.Core.Kernels.Lanes;

/// <summary>A register of floats, so that one kernel compiles for every width. Even lanes hold I and odd lanes Q.</summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf Load(float* source);

    static abstract void Store(TSelf value, float* target);

    static abstract TSelf All(float value);

    /// <summary>left × right + addend, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    static abstract TSelf Min(TSelf left, TSelf right);

    /// <summary>1 / √value to about six digits, for a positive value that is not denormal.</summary>
    static abstract TSelf InverseRoot(TSelf value);

    /// <summary>Exchanges each I with its Q.</summary>
    static abstract TSelf Swap(TSelf value);

    static abstract float Sum(TSelf value);

    /// <summary>minuend − left × right, fused where the processor can.</summary>
    static abstract TSelf MultiplySubtract(TSelf left, TSelf right, TSelf minuend);

    /// <summary>Reads two registers' worth of floats, and parts those at even places from those at odd ones.</summary>
    static abstract void LoadParted(float* source, out TSelf even, out TSelf odd);

    /// <summary>The reverse of <see cref="LoadParted"/>.</summary>
    static abstract void StoreJoined(TSelf even, TSelf odd, float* target);

    /// <summary>Transposes the 4 × 4 floats that each block of 128 bits makes with the same block of the others.</summary>
    static abstract void TransposeWithinBlocks(ref TSelf a, ref TSelf b, ref TSelf c, ref TSelf d);

    /// <summary>Transposes whole blocks of 128 bits: 4 × 4 of them, or with two in a register, a with b and c with d.</summary>
    static abstract void TransposeBlocks(ref TSelf a, ref TSelf b, ref TSelf c, ref TSelf d);

    /// <summary>Reads each block of 128 bits from a place of its own, <paramref name="stride"/> floats after the last.</summary>
    static abstract TSelf LoadBlocks(float* source, nint stride);

    static abstract void StoreBlocks(TSelf value, float* target, nint stride);
}
