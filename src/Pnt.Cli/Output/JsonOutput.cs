using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Pnt.Cli;

/// <summary>The JSON that scripts read. Its keys are a promise: add to them, but never rename or remove one.</summary>
internal static class JsonOutput
{
    public static void Print(Session session, Action<Utf8JsonWriter> writeMembers)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        session.Terminal.Out.WriteLine(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }

    public static void WriteOutcome(Utf8JsonWriter json, Session session, Outcome outcome)
    {
        json.WriteString("method", Wording.Name(outcome.Options.Method));
        json.WriteString("rule", Wording.Rule(outcome.Options));
        json.WriteNumber("n", outcome.Problem.Model.Columns);
        json.WriteString("prior", outcome.Prior.Name);
        json.WriteBoolean("prior_learned", outcome.Prior.IsLearned);
        json.WriteBoolean("noise_estimated", !outcome.Job.Noise.IsGiven);
        json.WriteNumber("psf_error", outcome.Options.PsfError ?? 0);
        json.WriteString("flags", RepeatFlags.Of(outcome));
        json.WriteFinite("relative_error", outcome.RelativeError);
        if (outcome.Problem.Center is var (center, _))
        {
            json.WriteNumber("center", center);
        }

        json.WriteNumber("vector_bits", Simd.VectorBits);
        json.WriteNumber("threads", session.Team.ThreadCount);
        json.WriteStartObject("seconds");
        json.WriteNumber("setup", outcome.Seconds.Setup);
        json.WriteNumber("learn", outcome.Seconds.Learn);
        json.WriteNumber("solve", outcome.Seconds.Solve);
        json.WriteNumber("posterior", outcome.Seconds.Posterior);
        json.WriteEndObject();
        WriteFrame(json, outcome.Lead, outcome.Status);
        if (outcome.Uncertainty is { } uncertainty)
        {
            json.WriteFinite("posterior_std", uncertainty.TypicalDeviation);
            json.WriteNumber("posterior_samples", uncertainty.SampleCount);
        }

        json.WriteStartArray("warnings");
        outcome.Warnings.ToList().ForEach(json.WriteStringValue);
        json.WriteEndArray();
        json.WriteObjects("history", outcome.Lead.History, iteration =>
        {
            json.WriteNumber("k", iteration.Step);
            json.WriteFinite("lambda", iteration.Lambda);
            json.WriteFinite("merit", iteration.Merit);
            json.WriteFinite("residual_squared", iteration.ResidualSquared);
            json.WriteFinite("error_bound", iteration.ErrorBound);
        });
        if (outcome.Problem.DataLayout.Count > 1)
        {
            json.WriteObjects("frames", outcome.Frames, frame =>
            {
                json.WriteString("name", frame.Name);
                WriteFrame(json, frame, frame.Result.Status);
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

    private static void WriteFrame(Utf8JsonWriter json, FrameOutcome frame, SolveStatus status)
    {
        SolveResult result = frame.Result;
        json.WriteString("status", Wording.Name(status));
        json.WriteNumber("m", frame.ObservedCount);
        json.WriteFinite("lambda", result.Lambda);
        json.WriteFinite("mu", result.Mu);
        json.WriteFinite("tau", result.Tau);
        json.WriteNumber("iterations", result.Iterations);
        json.WriteFinite("residual_squared", result.ResidualSquared);
        json.WriteFinite("error_bound", result.ErrorBound);
        json.WriteFinite("noise_std", frame.NoiseStd);
        json.WriteFinite("prior_mean", frame.PriorMean);
        json.WriteFinite("residual_correlation", frame.Diagnosis.Correlation);
        if (result.Status == SolveStatus.NoiseTooSmall)
        {
            json.WriteFinite("reachable_noise_std", frame.ReachableNoiseStd);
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
