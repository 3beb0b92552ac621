namespace Pnt.Kernels;

/// <summary>A number as a type argument, so that the compiler unrolls and prunes a kernel for it.</summary>
internal interface IConstant
{
    static abstract int Value { get; }

    readonly struct One : IConstant
    {
        public static int Value => 1;
    }

    readonly struct Two : IConstant
    {
        public static int Value => 2;
    }

    readonly struct Three : IConstant
    {
        public static int Value => 3;
    }

    readonly struct Four : IConstant
    {
        public static int Value => 4;
    }

    readonly struct Eight : IConstant
    {
        public static int Value => 8;
    }

    readonly struct Sixteen : IConstant
    {
        public static int Value => 16;
    }
}
