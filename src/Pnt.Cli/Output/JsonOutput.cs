using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Pnt.Cli;

/// <summary>The JSON that scripts read. Its keys are a promise: add to them, but never rename or remove one.</summary>
internal static class JsonOutput
{
    public static void Print(Screen screen, Action<Utf8JsonWriter> writeMembers)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        screen.Out.WriteLine(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }

    public static void WriteOutcome(Utf8JsonWriter json, Outcome outcome)
    {
        InversionResult result = outcome.Result;
        json.WriteString("method", Wording.Name(outcome.Options.Method));
        json.WriteString("rule", Wording.Rule(outcome.Options));
        json.WriteNumber("n", outcome.Problem.UnknownCount);
        json.WriteString("prior", result.Prior.ToString());
        json.WriteBoolean("prior_learned", result.Prior.IsLearned);
        json.WriteBoolean("noise_estimated", outcome.Choices.IsNoiseEstimated);
        json.WriteString("noise", result.Noise.ToString());
        json.WriteString("bounds", BoundsText.Of(result.Bounds));
        json.WriteNumber("psf_error", result.PsfError);
        json.WriteString("flags", RepeatFlags.Of(outcome));
        json.WriteFinite("relative_error", result.RelativeError);
        if (outcome.Problem.Center is var (center, _))
        {
            json.WriteNumber("center", center);
        }

        if (outcome.Choices.Recipe.Kind == PriorKind.Edges)
        {
            WriteFlaws(json, outcome.Flaws);
        }

        if (outcome.Problem.LearnedPsf is { } psf)
        {
            json.WriteString("psf", psf);
        }

        json.WriteNumber("vector_bits", Simd.VectorBits);
        json.WriteNumber("threads", outcome.Options.Team!.ThreadCount);
        json.WriteNumber("ranks", outcome.Job.RankCount);
        json.WriteStartObject("seconds");
        json.WriteNumber("setup", outcome.SetupSeconds);
        json.WriteNumber("learn", result.LearningSeconds);
        json.WriteNumber("solve", result.SolvingSeconds);
        json.WriteNumber("posterior", result.PosteriorSeconds);
        json.WriteEndObject();
        WriteFrame(json, outcome.Lead, result.Status);
        if (result.HasErrorBars)
        {
            json.WriteFinite("posterior_std", outcome.TypicalDeviation);
            json.WriteNumber("posterior_samples", result.SampleCount);
        }

        json.WriteStartArray("warnings");
        outcome.FitWarnings.ToList().ForEach(json.WriteStringValue);
        json.WriteEndArray();
        json.WriteObjects("history", result.Details[result.LeadIndex].History, iteration =>
        {
            json.WriteNumber("k", iteration.Step);
            json.WriteFinite("lambda", iteration.Lambda);
            json.WriteFinite("merit", iteration.Merit);
            json.WriteFinite("residual_squared", iteration.ResidualSquared);
            json.WriteFinite("error_bound", iteration.ErrorBound);
        });
        if (outcome.Problem.DataLayout.Count > 1)
        {
            json.WriteObjects("frames", result.Frames.Index(), frame =>
            {
                json.WriteString("name", result.DataLayout.Name(frame.Index));
                WriteFrame(json, frame.Item, frame.Item.Solve.Status);
            });
        }
    }

    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteFlaws(Utf8JsonWriter json, ScanFlaws flaws)
    {
        json.WriteStartObject("flaws");
        json.WriteFinite("rings", flaws.Rings);
        json.WriteFinite("flicker", flaws.Flicker);
        json.WriteNumber("dead_detectors", flaws.DeadDetectors);
        json.WriteNumber("zingers", flaws.Zingers);
        json.WriteNumber("blocked_views", flaws.BlockedViews);
        json.WriteBoolean("truncated", flaws.IsTruncated);
        json.WriteEndObject();
    }

    private static void WriteFrame(Utf8JsonWriter json, FrameResult frame, SolveStatus status)
    {
        SolveResult result = frame.Solve;
        json.WriteString("status", Wording.Name(status));
        json.WriteNumber("m", frame.DataCount);
        json.WriteNumber("set_aside", frame.SetAsideCount);
        json.WriteFinite("lambda", result.Lambda);
        json.WriteFinite("mu", result.Mu);
        json.WriteFinite("tau", result.Tau);
        json.WriteNumber("iterations", result.Iterations);
        json.WriteFinite("residual_squared", result.ResidualSquared);
        json.WriteFinite("error_bound", result.ErrorBound);
        json.WriteFinite("noise_std", frame.NoiseStd);
        json.WriteFinite("prior_mean", frame.PriorMean);
        json.WriteFinite("residual_correlation", frame.ResidualCorrelation);
        if (frame.ReachableNoiseStd is { } reachable)
        {
            json.WriteFinite("reachable_noise_std", reachable);
        }
    }

    /// <summary>JSON has no infinity, so that and an unknown value are both null.</summary>
    public static void WriteFinite(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
