namespace Dikin.Saddle;

/// <summary>A smooth function f(x, y) that is convex in x and concave in y. It is called only inside the two domains.</summary>
public interface ISaddleFunction
{
    /// <summary>The length of x.</summary>
    int XDimension { get; }

    /// <summary>The length of y.</summary>
    int YDimension { get; }

    /// <summary>
    /// A β with |f'''[h, h, h]| ≤ β (hₓᵀf_xx hₓ - h_yᵀf_yy h_y) ‖h‖, in the local norm of the barriers: 0 for a quadratic.
    /// The bound on the gap relies on it. One that is too large costs the default rule only a step or two.
    /// </summary>
    double Regularity { get; }

    /// <summary>Returns f, and writes its gradient: the entries for x, then those for y.</summary>
    double Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient);

    /// <summary>Writes the whole symmetric Hessian, ordered like the gradient, row by row into a span of zeros.</summary>
    void Hessian(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> hessian);
}
