using Ncc.Embedded.Drivers.Converters;

namespace Ncc.Embedded.Drivers.Virtual;

/// <summary>Finds the model for a row of <see cref="ConverterType.All"/>. A test runs every row on its model.</summary>
internal static class ChipModels
{
    /// <summary>Makes the model of one of the chips that the settings name, and wires it to the board's lines.</summary>
    public static ChipModel Attach(ConverterSettings settings, VirtualBoard board, int chip, AnalogInput input) =>
        settings.Type.Name switch
        {
            "ads131m08" or "ads131m04" => Ads131Model.Attach(settings, board, chip, input),
            "ad7606" or "ad7606b" or "ad7606c-16" or "ad7606c-18" => Ad7606Model.Attach(settings, board, chip, input),
            "mcp3008" or "mcp3208" => Mcp3x08Model.Attach(settings, board, chip, input),
            string name => throw new NotSupportedException($"The {name} has no model. Add one to {nameof(ChipModels)}."),
        };
}
