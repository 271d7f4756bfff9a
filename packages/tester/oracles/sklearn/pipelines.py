"""Draws a pipeline: a preparation of the frame, some transformers, and a model that may hold others."""

import category_encoders
import numpy as np
from estimators import CLASSES, draw, names_of
from frames import CATEGORIES, GAPPY_NUMBERS, NUMBERS, Random, draw_tables, draw_target, pick, some
from functions import FUNCTIONS, Winsorizer, Wrapper
from imblearn.pipeline import make_pipeline as make_sampling_pipeline
from imblearn.under_sampling import RandomUnderSampler
from sklearn.compose import ColumnTransformer
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler

IMPUTERS = ["SimpleImputer"] * 4 + ["KNNImputer", "IterativeImputer"]
SCALERS = "StandardScaler RobustScaler MinMaxScaler MaxAbsScaler PowerTransformer QuantileTransformer".split()
ENCODERS = ["OneHotEncoder", "OneHotEncoder", "OrdinalEncoder", "TargetEncoder"]
OTHER_ENCODERS = "Target Ordinal OneHot Binary Count CatBoost LeaveOneOut JamesStein MEstimate WOE Helmert Sum".split()
VECTORIZERS = ["CountVectorizer", "TfidfVectorizer", "HashingVectorizer"]
TREES = [name for name in CLASSES if name.startswith(("XGB", "LGBM", "CatBoost", "HistGradient", "RandomForest"))]


def draw_case(random: Random):
    """A fitted model, its rows, and later ones. It raises where the draw cannot be fitted."""
    train, later = draw_tables(random)
    kind = pick(random, ["classifier"] * 4 + ["regressor"] * 4 + ["binary", "classifiers", "regressors", "other", ""])
    target = draw_target(random, train, kind if kind not in ("other", "") else "classifier")
    shape = pick(random, ["frame"] * 5 + ["array", "array", "text", "bare"])
    if shape == "bare" and kind in ("classifier", "regressor"):
        model, train, later = _bare_trees(random, kind, train, later)
        return model.fit(train, target), train, later
    if shape == "text":
        is_series = random.random() < 0.5
        train, later = (own["text"] if is_series else own["text"].to_numpy(object) for own in (train, later))
        steps = [draw(random, pick(random, VECTORIZERS))]
    elif shape == "frame":
        steps = [_preparation(random)]
    else:
        names, dtype = some(random, NUMBERS[:4] + GAPPY_NUMBERS[:1], 3), pick(random, [float, float, np.float32])
        train, later = (own[names].to_numpy(dtype) for own in (train, later))
        steps = [draw(random, pick(random, IMPUTERS)), draw(random, pick(random, SCALERS))]
    steps += [_transformer(random, kind) for _ in range(pick(random, [0, 1, 1, 2]))]
    model = make_pipeline(*steps, *([_model(random, kind)] if kind else []))
    if kind == "classifier" and random.random() < 0.05:
        model = make_sampling_pipeline(*steps, RandomUnderSampler(random_state=0), model[-1])
    if random.random() < 0.12:
        model.set_output(transform="pandas")
    return model.fit(train, target), train, later


def _bare_trees(random: Random, kind: str, *tables):
    """Trees that are given the frame itself, with its gaps and its Categoricals."""
    name = pick(random, [own for own in TREES if own.lower().endswith(kind)])
    labels = some(random, ["label", "category", "code"] + ["gappy label"] * ("CatBoost" not in name), 0)
    labels = [] if name.startswith("RandomForest") else labels
    names = some(random, NUMBERS + GAPPY_NUMBERS + labels, 4)
    labels = [own for own in labels if own in names]
    fixed = {"cat_features": labels} if "CatBoost" in name else {"categorical_features": labels or None}
    model = draw(random, name, **(fixed if name.startswith(("CatBoost", "Hist")) else {}))
    return model, *(table[names].astype(dict.fromkeys(labels, "category")) for table in tables)


def _preparation(random: Random) -> ColumnTransformer:
    numbers = make_pipeline(draw(random, pick(random, IMPUTERS)), draw(random, pick(random, SCALERS)))
    filled = draw(random, "SimpleImputer", strategy=pick(random, ["most_frequent", "constant"]))
    encoder = draw(random, pick(random, ENCODERS))
    if "handle_unknown" in encoder.get_params() and random.random() < 0.6:
        lenient = {"handle_unknown": "use_encoded_value", "unknown_value": -1}
        encoder.set_params(**lenient if "unknown_value" in encoder.get_params() else {"handle_unknown": "ignore"})
    other = getattr(category_encoders, f"{pick(random, OTHER_ENCODERS)}Encoder")(
        handle_unknown=pick(random, ["value", "value", "return_nan", "error"])
    )
    own = pick(random, [Winsorizer(), Wrapper(), *map(FunctionTransformer, FUNCTIONS)])
    everything = [*NUMBERS, *GAPPY_NUMBERS, *CATEGORIES, "text", "time", "day"]
    branches = [
        (make_pipeline(filled, encoder) if random.random() < 0.4 else encoder, some(random, CATEGORIES)),
        (make_pipeline(other, StandardScaler()), some(random, CATEGORIES)),
        (make_pipeline(own, draw(random, "SimpleImputer"), StandardScaler()), everything),
        (draw(random, pick(random, VECTORIZERS)), "text"),
        ("passthrough", some(random, ["count", "flag", "level"])),
    ]
    chosen = [(numbers, some(random, NUMBERS + GAPPY_NUMBERS, 2))]
    chosen += [branch for branch, share in zip(branches, [0.6, 0.15, 0.3, 0.12, 0.3]) if random.random() < share]
    return ColumnTransformer(
        [(f"part {at}", *branch) for at, branch in enumerate(chosen)],
        sparse_threshold=pick(random, [0, 0.3, 1]),
        transformer_weights=pick(random, [None, None, {"part 0": 0.5}]),
    )


def _transformer(random: Random, kind: str):
    if random.random() < 0.08:
        return make_union(_transformer(random, kind), _transformer(random, kind))
    if random.random() < 0.08:
        ranker = draw(random, "Ridge" if kind.startswith("regressor") else "DecisionTreeClassifier")
        return draw(random, pick(random, ["SelectFromModel", "RFE", "RFECV", "SequentialFeatureSelector"]), ranker)
    return draw(random, pick(random, names_of("transformer")))


def _model(random: Random, kind: str, depth: int = 0):
    single = {"binary": "classifier"}.get(kind, kind.removesuffix("s"))
    suffix = single.capitalize()

    def member():
        return _model(random, single, depth + 1)

    def members():
        return [(f"member {at}", member()) for at in range(random.integers(2, 4))]

    if kind == "other" or random.random() < (0.6 if depth == 0 else 0.9):
        return draw(random, pick(random, names_of(single) + [own for own in TREES if own.endswith(suffix)]))
    holders = {
        f"Voting{suffix}": lambda name: draw(random, name, members()),
        f"Stacking{suffix}": lambda name: draw(random, name, members(), cv=2),
        f"Bagging{suffix}": lambda name: draw(random, name, pick(random, [None, member()]), n_estimators=3),
        f"AdaBoost{suffix}": lambda name: draw(random, name, pick(random, [None, member()]), n_estimators=3),
        "GridSearchCV": lambda name: CLASSES[name](member(), {}, cv=2),
        "Pipeline": lambda _: make_pipeline(draw(random, pick(random, SCALERS)), member()),
    }
    if kind != single and kind != "binary":
        holders = dict.fromkeys([f"MultiOutput{suffix}", f"{suffix}Chain"], lambda name: draw(random, name, member()))
    elif single == "regressor":
        holders["RANSACRegressor"] = lambda name: draw(random, name)
        holders["TransformedTargetRegressor"] = lambda name: pick(
            random,
            [
                CLASSES[name](member(), transformer=draw(random, pick(random, SCALERS))),
                CLASSES[name](member(), func=np.log1p, inverse_func=lambda y: np.exp(y) - 1),
            ],
        )
    else:
        names = ["OneVsRestClassifier", "OneVsOneClassifier", "OutputCodeClassifier", "SelfTrainingClassifier"]
        holders |= dict.fromkeys(names, lambda name: draw(random, name, member()))
        names = ["CalibratedClassifierCV", "TunedThresholdClassifierCV"]
        holders |= dict.fromkeys(names, lambda name: draw(random, name, member(), cv=2))
        holders["FixedThresholdClassifier"] = lambda name: draw(random, name, member())
    name = pick(random, [own for own in holders if own in CLASSES])
    return holders[name](name)
