using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;

namespace Ncc.Embedded.Lab;

/// <summary>Options whose errors name the option and the values that it takes.</summary>
internal static class LabOption
{
    public static Option<T> Number<T>(string name, string description, T least, T most, T? fallback = null)
        where T : struct, INumber<T>
    {
        var option = new Option<T>(name) { Description = description, CustomParser = result => Parse(name, result, least, most) };
        if (fallback is T value)
        {
            option.DefaultValueFactory = _ => value;
        }

        return option;
    }

    public static Option<int> Seed() => Number<int>("--seed", "The same seed gives the same results.", 0, int.MaxValue, 1);

    /// <summary>A member of an enum by its name in lower case. The default is the first.</summary>
    public static Option<T> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        string[] names = Array.ConvertAll(Enum.GetNames<T>(), member => member.ToLowerInvariant());
        return new Option<T>(name)
        {
            Description = $"{description} [default: {names[0]}]",
            HelpName = string.Join('|', names),
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                int index = Array.IndexOf(names, text.Replace("-", "", StringComparison.Ordinal).ToLowerInvariant());
                if (index < 0)
                {
                    result.AddError($"{name}: '{text}' is unknown. Use {string.Join(", ", names)}.");
                }

                return Enum.GetValues<T>()[Math.Max(index, 0)];
            },
        };
    }

    /// <summary>The option's value, or null if the user left it out.</summary>
    public static T? GetGiven<T>(this ParseResult result, Option<T> option)
        where T : struct => result.GetResult(option) is null ? null : result.GetValue(option);

    private static T Parse<T>(string name, ArgumentResult result, T least, T most)
        where T : struct, INumber<T>
    {
        string text = result.Tokens[0].Value;
        // A number copied from a document may start with the Unicode minus sign, U+2212.
        if (!T.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out T value)
            || !(value >= least && value <= most))
        {
            result.AddError(
                $"{name}: '{text}' is not a {(typeof(T) == typeof(int) ? "whole " : "")}number from {least} to {most}.");
        }

        return value;
    }
}
