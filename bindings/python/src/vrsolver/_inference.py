"""Standard errors and tests of an unpenalised fit."""

from functools import cached_property

from ._library import Array, Handle, Readout, real_field


def _values(name: str) -> "cached_property[Array]":
    return cached_property(lambda self: self._handle.array("values", len(self.names), name))


class Inference(Readout):
    """Each array has one value for each of `names`: an output's coefficients, then its intercept.

    An aliased or absent estimate has NaN for its standard error and tests.
    """

    def __init__(self, handle: Handle, names: list[str]) -> None:
        super().__init__(handle)
        self.names = names

    estimates = _values("estimate")
    standard_errors = _values("standard_error")
    statistics = _values("statistic")
    p_values = _values("p_value")
    rows = real_field("rows")
    rank = real_field("rank")
    residual_df = real_field("residual_df")
    null_df = real_field("null_df")
    test_df = real_field("test_df")
    dispersion = real_field("dispersion")
    deviance = real_field("deviance")
    null_deviance = real_field("null_deviance")
    log_likelihood = real_field("log_likelihood")
    aic = real_field("aic")

    @cached_property
    def aliased(self) -> Array:
        return self._handle.array("values", len(self.names), "aliased").astype(bool)

    @cached_property
    def covariance(self) -> Array:
        return self._handle.array("covariance", (len(self.names), len(self.names)))

    def __repr__(self) -> str:
        width = max(map(len, self.names))
        titles = ("estimate", "std. error", "statistic", "p-value")
        lines = [" " * width + "".join(title.rjust(13) for title in titles)]
        columns = (self.estimates, self.standard_errors, self.statistics, self.p_values)
        for name, *values in zip(self.names, *columns, strict=True):
            lines.append(name.ljust(width) + "".join(f"{value:13.5g}" for value in values))
        return "\n".join(lines)
