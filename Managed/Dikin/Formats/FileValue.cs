namespace Dikin.Formats;

/// <summary>One variable or row of a solved problem, in the terms of its file.</summary>
/// <param name="Name">The name in the file, or the position in a format without names.</param>
/// <param name="Value">The value of the variable or of the row's expression; NaN in a certificate of infeasibility.</param>
/// <param name="Dual">
/// The multiplier of the row, or of the variable's bounds or cone. The gradient of the file's objective equals the sum of the
/// rows' and variables' gradients, each times its multiplier. NaN in a certificate of unboundedness.
/// </param>
public readonly record struct FileValue(string Name, double Value, double Dual);
