using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>A complex number in each lane. In memory, a register of real parts is followed by one of imaginary parts.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct ComplexLanes<T>(T re, T im)
    where T : unmanaged, ILanes<T>
{
    public readonly T Re = re;
    public readonly T Im = im;

    public ComplexLanes<T> Conjugate => new(Re, default(T) - Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator +(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator -(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> operator *(T a, ComplexLanes<T> b) => new(a * b.Re, a * b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes<T> Load(double* source) => new(T.Load(source), T.Load(source + T.Count));

    [MethodImpl(AggressiveInlining)]
    public void Store(double* destination)
    {
        T.Store(destination, Re);
        T.Store(destination + T.Count, Im);
    }

    /// <summary>this + i b.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<T> PlusI(ComplexLanes<T> b) => new(Re - b.Im, Im + b.Re);

    /// <summary>this − i b.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<T> MinusI(ComplexLanes<T> b) => new(Re + b.Im, Im - b.Re);

    /// <summary>this + a b, for a complex a.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<T> PlusProduct(ComplexLanes<T> a, ComplexLanes<T> b) => Plus(a.Re, b).PlusI(a.Im * b);

    /// <summary>this + a b.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes<T> Plus(T a, ComplexLanes<T> b) => new(T.MultiplyAdd(a, b.Re, Re), T.MultiplyAdd(a, b.Im, Im));
}
