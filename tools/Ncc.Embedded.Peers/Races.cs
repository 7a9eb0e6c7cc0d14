namespace Ncc.Embedded.Peers;

internal static class Races
{
    /// <summary>Several rounds, so that no group has all its iterations in one busy second.</summary>
    public static void Run(IReadOnlyList<BenchmarkCase[]> groups)
    {
        for (int round = 0; round < 10; round++)
        {
            foreach (BenchmarkCase[] group in groups)
            {
                BenchmarkCase.RunInterleaved(group, TimeSpan.FromMilliseconds(100));
            }
        }
    }

    /// <summary>The peers sum in float32, which leaves about four digits.</summary>
    public static void RequireAgreement(IEnumerable<BenchmarkCase[]> groups)
    {
        if (!groups.All(group => group.All(benchmark => Math.Abs((benchmark.Result / group[0].Result) - 1) <= 1e-3)))
        {
            throw new InvalidOperationException("The results disagree, so their times mean nothing.");
        }
    }
}
