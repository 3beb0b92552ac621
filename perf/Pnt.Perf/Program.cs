using Pnt.Perf;

string filter = args.FirstOrDefault(argument => !argument.StartsWith('-')) ?? "";
Case[] cases = [.. Case.All.Where(c => c.Name == c.Limit || c.Name.Contains(filter, StringComparison.Ordinal))];
var results = Harness.Measure(cases.Select(c => c.Name), args.Contains("--smoke"));
foreach (Case c in cases)
{
    var (seconds, work) = results[c.Name];
    double share = work / seconds / (results[c.Limit].Work / results[c.Limit].Seconds);
    Console.WriteLine($"{c.Name,-36}{1e3 * seconds,10:F3} ms{1e-9 * work / seconds,9:F1} G/s{share,7:P0} of {c.Limit}");
}
