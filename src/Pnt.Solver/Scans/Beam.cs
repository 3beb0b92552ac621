namespace Pnt.Solver;

internal enum Beam
{
    Parallel,
    Fan,
    Spherical,
    Cone,
}
