"""Draws any of the installed release's estimators, with params from its own lists of what is allowed."""

import importlib
import importlib.util
import inspect
from functools import cache

import numpy as np
from frames import Random, pick
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.experimental import enable_halving_search_cv, enable_iterative_imputer  # noqa: F401
from sklearn.gaussian_process import kernels
from sklearn.utils import all_estimators
from sklearn.utils._param_validation import StrOptions

CLASSES: dict[str, type] = dict(all_estimators())
# These are refused whatever their params.
UNREAD = ("NMF", "DictionaryLearning", "NeighborsTransformer", "Isomap", "LinearEmbedding", "CountSketch")
BOOSTERS = {
    "xgboost": ["XGBClassifier", "XGBRegressor", "XGBRFClassifier", "XGBRFRegressor"],
    "lightgbm": ["LGBMClassifier", "LGBMRegressor"],
    "catboost": ["CatBoostClassifier", "CatBoostRegressor"],
}
for library in filter(importlib.util.find_spec, BOOSTERS):
    CLASSES |= {name: getattr(importlib.import_module(library), name) for name in BOOSTERS[library]}

# Values for params that list none. The first kind keeps a fit short, and is always set.
SIZES = {
    "n_estimators": [3, 8],
    "max_iter": [25],
    "n_components": [2, 3],
    "n_clusters": [2, 4],
    "hidden_layer_sizes": [(4,), (5, 3)],
    "n_quantiles": [7, 50],
    "k": [2],
    "max_subpopulation": [100],
    "n_features": [16, 512],
}
OTHERS = {
    "max_depth": [1, 3],
    "min_samples_leaf": [2, 5],
    "max_features": [0.6, 2],
    "alpha": [0.01, 0.5],
    "C": [0.3, 5.0],
    "gamma": [0.2],
    "coef0": [0.5],
    "degree": [1, 2, 3],
    "n_neighbors": [1, 3],
    "radius": [2.5],
    "p": [1, 3],
    "outlier_label": ["most_frequent"],
    "n_bins": [2, 4],
    "n_knots": [3, 6],
    "threshold": [0.4],
    "binarize": [0.5],
    "power": [1, 1.5],
    "quantile": [0.3],
    "contamination": [0.1],
    "feature_range": [(-1, 2)],
    "min_frequency": [12],
    "max_categories": [3],
    "encoded_missing_value": [-2],
    "ngram_range": [(1, 2), (2, 3), (4, 5)],
    "token_pattern": [r"\b\w+\b", r"[a-z]+", r"\S+", r"(?u)\b[^\W\d]{3,}\b"],
    "min_value": [0.0],
}
UNTOUCHED = {"verbose", "warm_start", "input", "decode_error", "copy", "copy_X", "sample_posterior", "oob_score"}
GP_KERNELS = [
    kernels.RBF(2.0) * 2 + kernels.WhiteKernel(),
    kernels.Matern(2.0, nu=2.5) + kernels.DotProduct(),
    kernels.RationalQuadratic() ** 2,
]


@cache
def names_of(kind: str) -> list[str]:
    """Those that hold no other estimator: "classifier", "regressor", "transformer" or "other"."""

    def kind_of(name: str, own: type) -> str | None:
        if {"estimator", "estimators", "base_estimator", "steps", "regressor"} & set(inspect.signature(own).parameters):
            return None if not name.startswith("IterativeImputer") else "transformer"
        if issubclass(own, ClassifierMixin) or name.endswith("Classifier"):
            return "classifier"
        if issubclass(own, RegressorMixin) or name.endswith("Regressor"):
            return "regressor"
        return "other" if hasattr(own, "predict") else "transformer" if hasattr(own, "transform") else None

    return [name for name, own in CLASSES.items() if kind_of(name, own) == kind and not name.endswith(UNREAD)]


def draw(random: Random, name: str, *given, **fixed):
    own = CLASSES[name]
    if not own.__module__.startswith("sklearn"):
        return own(**_booster_params(random, name) | fixed)
    params = {}
    for param in inspect.signature(own).parameters:
        constraints = getattr(own, "_parameter_constraints", {}).get(param, [])
        listed = constraints if isinstance(constraints, list) else []
        words = [word for each in listed if isinstance(each, StrOptions) for word in sorted(each.options)]
        options = [word for word in words if word != "precomputed"] + [True, False] * ("boolean" in listed)
        options = options[:0] if param == "metric" and len(options) > 9 else options
        options += OTHERS.get(param, []) + ["manhattan", "chebyshev", "cosine"] * (param == "metric")
        if param in SIZES or param == "random_state":
            params[param] = pick(random, SIZES.get(param, [0]))
        elif options and param not in UNTOUCHED and random.random() < 0.4:
            params[param] = pick(random, options)
    if name.startswith("GaussianProcess"):
        params |= {"kernel": pick(random, GP_KERNELS), "optimizer": None}
    if params.get("handle_unknown") == "use_encoded_value":
        params["unknown_value"] = pick(random, [-1, np.nan])
    extras = {
        "IterativeImputer": {"max_iter": 2},
        "LocalOutlierFactor": {"novelty": True},
        "SGDOneClassSVM": {"max_iter": 50},
    }
    return own(*given, **params | extras.get(name, {}) | fixed)


def _booster_params(random: Random, name: str) -> dict:
    is_regressor = name.endswith("Regressor")
    if name.startswith("XGB"):
        always = {"n_estimators": 6, "max_depth": 3, "n_jobs": 1, "enable_categorical": True, "verbosity": 0}
        options = {"booster": ["dart"], "missing": [0.0], "max_cat_to_onehot": [1], "base_score": [0.3]}
        options |= {"multi_strategy": ["multi_output_tree"], "num_parallel_tree": [2]} if "RF" not in name else {}
        objectives = ["count:poisson", "reg:gamma", "reg:absoluteerror", "reg:tweedie"]
    elif name.startswith("LGBM"):
        always = {"n_estimators": 6, "min_child_samples": 4, "n_jobs": 1, "verbose": -1, "min_data_per_group": 3}
        options = {"boosting_type": ["dart"], "linear_tree": [True], "zero_as_missing": [True], "use_missing": [False]}
        objectives = ["poisson", "huber", "quantile", "tweedie", "mape"]
    else:
        always = {"iterations": 8, "depth": 3, "thread_count": 1, "verbose": False, "allow_writing_files": False}
        options = {"grow_policy": ["Depthwise", "Lossguide"], "nan_mode": ["Max"], "one_hot_max_size": [4]}
        options |= {"loss_function": ["Poisson", "MAE", "RMSEWithUncertainty"]} if is_regressor else {}
        objectives = []
    options |= {"objective": objectives} if is_regressor and objectives else {}
    return always | {param: pick(random, values) for param, values in options.items() if random.random() < 0.3}
