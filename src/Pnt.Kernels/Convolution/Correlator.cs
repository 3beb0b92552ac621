namespace Pnt.Kernels;

/// <summary>One way to apply a plane of taps to a tile, on one thread. It holds no state between calls.</summary>
internal abstract unsafe class Correlator
{
    /// <summary>Estimated cycles for a tile of this size.</summary>
    public abstract double Cost(int rows, int columns);

    /// <summary>The doubles of scratch memory that a tile up to this size needs, in whole cache lines.</summary>
    public virtual long ScratchLength(int rows, int columns) => 0;

    /// <summary>Builds what was not needed to estimate the cost. It comes before any other use.</summary>
    public virtual void Prepare()
    {
    }

    public abstract void Apply(in Tile tile, double* scratch);
}
