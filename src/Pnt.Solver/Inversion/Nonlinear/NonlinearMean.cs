namespace Pnt.Solver;

/// <summary>The constant solution that fits a nonlinear model's data best, by Gauss–Newton steps in that one unknown.</summary>
internal static class NonlinearMean
{
    private const int MostSteps = 50, MostHalvings = 30;

    // The mean is rounded to five digits afterwards.
    private const double Tolerance = 1e-7;

    /// <summary>It sets out from the start's mean, and keeps that if the model fails there. The point ends at the start.</summary>
    public static double Find(Linearization model, TrialPoint point, (double Low, double High) bounds, WorkerTeam team)
    {
        double[] start = point.X.ToArray(), ones = [.. start.Select(_ => 1.0)], data = new double[model.Rows];
        double[] scratch = new double[model.Columns], response = new double[model.Rows], target = new double[model.Rows];
        double level = start.Average(), misfit = point.Try(1, [.. start.Select(value => level - value)], bounds);
        if (double.IsFinite(misfit) && point.TryAccept(misfit))
        {
            for (int step = 0; step < MostSteps; step++)
            {
                using WhitenedModel whitened = new(model, point.Noise, team);
                point.CopyLinearData(data);
                double best = ConstantFit.Find(whitened, data, scratch, response, target);
                double way = Math.Clamp(best, bounds.Low, bounds.High) - point.X[0];
                bool goesOn = best != 0 && Math.Abs(way) > Tolerance * Math.Abs(point.X[0]) && TryStep(point, way, ones, bounds);

                // As for a linear model, it is 0 if the data cannot tell it.
                level = best == 0 ? 0 : point.X[0];
                if (!goesOn)
                {
                    break;
                }
            }
        }

        point.MoveTo(start);
        return level;
    }

    private static bool TryStep(TrialPoint point, double way, double[] ones, (double Low, double High) bounds)
    {
        for (int halvings = 0; halvings < MostHalvings; halvings++, way /= 2)
        {
            if (point.Try(way, ones, bounds) is var misfit && misfit < point.Misfit && point.TryAccept(misfit))
            {
                return true;
            }
        }

        return false;
    }
}
