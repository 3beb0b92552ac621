"""Bayesian linear inverse problems: the solution, its regularization parameter and error bars in one call."""

from ._models import Blur, adjoint_mismatch
from ._native import set_threads, version
from ._priors import Kernel
from ._solve import ConvergenceWarning, Result, solve

__all__ = ["Blur", "ConvergenceWarning", "Kernel", "Result", "adjoint_mismatch", "set_threads", "solve"]
__version__ = version()
