using Ncc.Embedded.Peers;

switch (args)
{
    case ["moments"]:
        MomentTable.Print();
        return 0;
    case ["spectra"]:
        SpectrumTable.Print();
        return 0;
    default:
        Console.Error.WriteLine("usage: ncc-peers moments|spectra");
        return 2;
}
