namespace Ncc.Embedded.Lab.Sizing;

/// <summary>How many simulated windows were called occupied.</summary>
internal readonly record struct Share(int Detections, int Windows)
{
    public double Value => (double)Detections / Windows;

    /// <summary>Half the width of a 95% interval. Four added windows keep it above zero when all were found.</summary>
    public double Margin => 2 * ErrorAt((Detections + 2.0) / (Windows + 4));

    /// <summary>The standard deviation of <see cref="Value"/> for a given true share.</summary>
    public double ErrorAt(double probability) => Math.Sqrt(probability * (1 - probability) / Windows);
}
