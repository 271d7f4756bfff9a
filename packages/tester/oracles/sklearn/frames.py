"""Draws a table to fit on, and later rows that are hostile to what was fitted."""

import numpy as np
import pandas as pd

Random = np.random.Generator

TRAIN_ROWS, LATER_ROWS = 90, 60
LABELS = ["a", "B", "b", "new york", "São Paulo", "東京", "<&>", "1", "NA", "x,y"]
STRANGERS = ["", " a", "zzz", "É", "nan", "None", "0"]
WORDS = (
    "the a I not refund parcel late café Café naïve İstanbul ΟΔΟΣ straße e-mail don't x² 2FA 42 sync_error "
    "URGENT ﬁne 起動 😠 ok! (again) $9.99 не"
).split()
GAPS = [" ", " ", " ", "  ", ", ", "\t", "\n", "\u00a0"]

# The columns of each sort. Those that start with "gappy" have nulls in training too.
NUMBERS = ["size", "Price ($)", "count", "level", "epoch", "flag"]
GAPPY_NUMBERS = ["gappy size", "gappy count"]
CATEGORIES = ["label", "category", "code", "gappy label", "gappy none"]


def pick(random: Random, choices: list):
    return choices[random.integers(len(choices))]


def some(random: Random, choices: list, least: int = 1) -> list:
    count = random.integers(min(least, len(choices)), len(choices) + 1)
    return [choices[at] for at in random.permutation(len(choices))[:count]]


def draw_frame(random: Random, count: int, is_hostile: bool = False) -> pd.DataFrame:
    def gaps(values, null=np.nan, dtype=None, always=False) -> pd.Series:
        share = 0.15 if always else 0.04 * is_hostile
        return pd.Series([null if random.random() < share else own for own in values], dtype=dtype)

    def odd(values: np.ndarray, others: list) -> np.ndarray:
        return np.where(random.random(count) < 0.08 * is_hostile, random.choice(others, count), values)

    def labels(most: int) -> list[str]:
        return odd(random.choice(LABELS[:most], count), STRANGERS).tolist()

    def sentence() -> str:
        words = random.choice(WORDS + STRANGERS * is_hostile, random.integers(1 - is_hostile, 9))
        return "".join(word + pick(random, GAPS) for word in words)

    seconds = 1_700_000_000 + random.integers(0, 10**8, count)
    times = pd.to_datetime(odd(seconds, [0, -86_401, 1_709_164_800, 1_735_603_200, 1_609_459_199]), unit="s")
    return pd.DataFrame(
        {
            "size": gaps(odd(random.normal(3, 2, count), [0, -0.0, 1e-300, -40, 1e6, np.inf])),
            "Price ($)": gaps(odd(np.exp(random.normal(3, 1, count)).round(1), [0, -1, 0.1, 1e5])),
            "count": odd(random.poisson(3, count), [-2, 99]),
            "level": gaps(odd(random.random(count), [0, 1, 2])),
            "epoch": odd(seconds, [0, 2**31]),
            "flag": random.random(count) < 0.4,
            "gappy size": gaps(odd(random.normal(0, 10, count), [0, 1e4]), always=True),
            "gappy count": gaps(odd(random.poisson(2, count), [50]), pd.NA, "Int64", True),
            "label": gaps(labels(10)),
            "category": gaps(labels(3)).astype("category"),
            "code": odd(random.choice([10, 20, 30, 98_001], count), [0, 25]),
            "gappy label": gaps(labels(4), always=True),
            "gappy none": gaps(labels(3), None, object, True),
            "text": gaps([sentence() for _ in range(count)]),
            "time": gaps(times, pd.NaT),
            "day": gaps(times.strftime("%Y-%m-%d")),
        }
    )


def draw_tables(random: Random) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A quarter of the later cells are training's own, and so lie on its edges and thresholds."""
    train, later = draw_frame(random, TRAIN_ROWS), draw_frame(random, LATER_ROWS, True)
    for name in NUMBERS:
        copies = train[name].sample(LATER_ROWS, random_state=random).to_numpy()
        later[name] = np.where(random.random(LATER_ROWS) < 0.25, copies, later[name])
    return train, later


def draw_target(random: Random, train: pd.DataFrame, kind: str):
    score = train["size"] + train["count"] - 2 * (train["label"] < "b") + random.normal(0, 1.5, len(train))
    other = train["level"] * 4 + train["flag"] + random.normal(0, 0.5, len(train))
    if kind == "regressor":
        return np.exp(score / 5).to_numpy()
    if kind == "regressors":
        return np.exp(np.column_stack([score, other]) / 5)
    if kind == "classifiers":
        return np.column_stack([score > score.median(), other > other.median()]).astype(int)
    binary = [[0, 1], [0, 1], ["yes", "No"], [False, True], [-1, 1]]
    classes = pick(random, binary if kind == "binary" else [*binary, [0, 1, 2], ["b", "é", "a"], [1, 2, 5, 7]])
    return np.array(classes)[pd.qcut(score, len(classes), labels=False)]
