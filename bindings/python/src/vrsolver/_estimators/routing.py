"""What a cross-validating estimator passes on to its splitter and its scorer."""

import copy
import inspect
import warnings
from typing import Any, ClassVar

from numpy.typing import ArrayLike
from sklearn import get_config
from sklearn.metrics import get_scorer
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping, get_routing_for_object

from .._errors import InputError
from .._library import Array
from .base import Estimator, Settings


def _takes_weights(scorer: Any) -> bool:
    parameters = inspect.signature(getattr(scorer, "_score_func", scorer)).parameters.values()
    return any(each.name == "sample_weight" or each.kind == each.VAR_KEYWORD for each in parameters)


def _is_undecided(request: Any) -> bool:
    """Whether `score` takes weights, but has neither requested nor declined them."""
    return hasattr(request, "score") and request.score.requests.get("sample_weight", False) is None


def for_classes(scorer: Any, classes: Array, in_folds: bool) -> Any:
    """Tells a metric what the scored rows may not show: the classes, and which is positive.

    scikit-learn does so in the folds, for metrics that take `labels`. Any other metric keeps its
    own positive class, unless that is not one of the classes.
    """
    if not hasattr(scorer, "_score_func"):
        return scorer
    parameters, told = inspect.signature(scorer._score_func).parameters, {}
    if in_folds and "labels" in parameters:
        told["labels"] = classes
    positive = parameters.get("pos_label") if len(classes) == 2 else None
    if positive and (told or positive.default not in classes.tolist()):
        told["pos_label"] = classes[-1]
    scorer = copy.copy(scorer)
    scorer._kwargs = told | scorer._kwargs
    return scorer


class Router(Estimator):
    """Follows scikit-learn's metadata routing, if that is enabled.

    Where scikit-learn would refuse weights because a scorer is undecided, the scorer gets them.
    """

    # It is the splitter that requests them.
    __metadata_request__fit: ClassVar[Settings] = {"groups": False}
    _scoring_methods: ClassVar[tuple[str, ...]] = ()
    _default_scoring: ClassVar[str | None] = None
    cv: Any

    def _scorer(self) -> Any:
        return self._default_scoring and get_scorer(self.scoring or self._default_scoring)

    def get_metadata_routing(self) -> Any:
        own, scorer = self._get_metadata_request(), get_routing_for_object(self._scorer())
        if _is_undecided(scorer):
            scorer.score.add_request(param="sample_weight", alias=False)
        elif "score" in self._scoring_methods and _is_undecided(own):
            own.score.add_request(param="sample_weight", alias=True)  # The scorer then decides.
        scoring = MethodMapping()
        for method in self._scoring_methods:
            scoring.add(caller=method, callee="score")
        splitting = MethodMapping().add(caller="fit", callee="split")
        router = MetadataRouter(owner=type(self).__name__).add_self_request(own)
        router.add(splitter=self.cv, method_mapping=splitting)
        return router.add(scorer=scorer, method_mapping=scoring)

    def _routed(self, method: str, child: str, params: Settings, **named: Any) -> Settings | None:
        """The keywords that `child` requests, or None without routing."""
        if not get_config()["enable_metadata_routing"]:
            if params:
                raise TypeError(
                    f"{type(self).__name__}.{method} takes {', '.join(params)} only with "
                    "sklearn.set_config(enable_metadata_routing=True)"
                )
            return None
        router = self.get_metadata_routing()
        router.validate_metadata(method=method, params=params)
        given = {name: value for name, value in (params | named).items() if value is not None}
        routed = router.route_params(caller=method, params=given)[child]
        return dict(routed.get("split" if child == "splitter" else "score", {}))

    def _for_splitter(self, groups: ArrayLike | None, weights: Any, params: Settings) -> Settings:
        if groups is not None and not hasattr(self.cv, "split"):
            raise InputError("groups would be ignored; cv must be a splitter such as GroupKFold")
        routed = self._routed("fit", "splitter", params, groups=groups, sample_weight=weights)
        return {"groups": groups} | (routed or {})

    def _for_scorer(self, method: str, weights: Any, params: Settings, **named: Any) -> Settings:
        scorer = self._scorer()
        routed = self._routed(method, "scorer", params, sample_weight=weights, **named)
        if weights is None or not (routed is None or _is_undecided(get_routing_for_object(scorer))):
            return routed or {}
        if _takes_weights(scorer):
            return (routed or {}) | {"sample_weight": weights}
        warnings.warn(
            f"the scorer {scorer} does not support sample_weight, so its scores are unweighted",
            stacklevel=3,
        )
        return {}
