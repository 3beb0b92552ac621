"""Bayesian linear inverse problems: the solution, its regularization parameter and error bars in one call."""

from ._kernel import Kernel
from ._models import Blur, adjoint_mismatch
from ._mpi import mpi_rank
from ._native import set_threads, version
from ._nonlinear import Nonlinear, jacobian_mismatch
from ._result import ConvergenceWarning, Frame, InversionWarning, Progress, Result
from ._solve import deblur, solve, tomo

__all__ = [
    "Blur",
    "ConvergenceWarning",
    "Frame",
    "InversionWarning",
    "Kernel",
    "Nonlinear",
    "Progress",
    "Result",
    "adjoint_mismatch",
    "deblur",
    "jacobian_mismatch",
    "mpi_rank",
    "set_threads",
    "solve",
    "tomo",
]
__version__ = version()
