"""The other solvers. Each enters only the cases in which it minimises the same objective."""

from ..cases import Case
from . import adelie, cyanure, glmnet, glum, liblinear, scikit_learn, skglm, snapml
from .entry import Entry


def entries(case: Case) -> list[Entry]:
    # Likely winners come first, because the best time so far caps the calibration of the rest.
    narrow = case.data.cols < case.data.rows and case.is_smooth
    leaders = (scikit_learn, liblinear) if narrow else (liblinear, scikit_learn)
    modules = [glmnet, *leaders, cyanure, skglm, glum, snapml]
    if case.suite == "families":
        modules = [glum, glmnet, adelie, skglm]
    return [entry for module in modules for entry in module.entries(case)]
