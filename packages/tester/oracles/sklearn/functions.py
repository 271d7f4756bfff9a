"""Functions and classes as users write them, for the tracer. Each takes the whole frame."""

import math

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.preprocessing import LabelEncoder, MinMaxScaler, OneHotEncoder
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils.validation import check_array, check_is_fitted


def ratios(frame):
    frame = frame.copy()
    frame["each"] = frame["Price ($)"] / (frame["count"] + 1)
    frame["size"] -= 2
    frame["large"] = (frame["size"] > 1) & ~frame.flag
    return frame[["each", "size", "large"]].astype(float)


def assigned(frame):
    return (
        frame[["size", "level", "gappy size"]]
        .assign(root=lambda own: np.sqrt(own["size"].abs()), gone=lambda own: own["gappy size"].isna().astype(int))
        .fillna({"gappy size": -1})
        .drop(columns="size")
        .clip(lower=-5, upper=5)
        .round(2)
    )


def calendar(frame):
    times = frame["time"].dt
    parts = {name: getattr(times, name) for name in ("year", "month", "day", "hour", "minute", "quarter", "dayofyear")}
    return pd.DataFrame(parts | {"weekend": times.dayofweek.isin([5, 6]), "end": times.is_month_end})


def cycles(frame):
    hours = pd.to_datetime(frame["epoch"], unit="s").dt.hour
    return np.column_stack([np.sin(2 * np.pi * hours / 24), np.cos(2 * np.pi * hours / 24), frame["epoch"] // 3600 % 7])


def ages(frame):
    out = pd.DataFrame(index=frame.index)
    out["days"] = (pd.Timestamp("2027-01-01") - frame["time"]).dt.days
    out["since"] = (frame["time"] - pd.to_datetime(frame["day"])) / pd.Timedelta(hours=1)
    out["week"] = frame["time"].dt.isocalendar().week.astype(float)
    out["recent"] = np.where(frame["time"] >= "2025-01-01", 1, 0)
    return out


def texts(frame):
    text = frame["text"].fillna("")
    found = [text.str.len(), text.str.split().str.len(), text.str.count(r"\d"), text.str.contains("café", case=False)]
    return pd.concat([*found, text.str.strip().str.lower().str.startswith("the")], axis=1).to_numpy(float)


def parts(frame):
    text, day = frame["text"].fillna(""), frame["day"].fillna("2024-01-01")
    pieces = [text.str.split(", ").str[1], text.str.split().str[-1], text.str.split("  ").str[-1], text.str.split().str[2]]
    pieces.append(text.str.extract(r"([a-z]+), ([a-z])")[0])
    month, year = day.str.split("-").str[1].astype(int), day.apply(lambda own: float(own.split("-")[0]))
    number = pd.to_numeric(day.str[7:] + frame["label"].str[1:], errors="coerce")
    return np.column_stack([*(own.str.len() for own in pieces), text.str.split(" ").str.len(), month, year, number])


RATES = pd.DataFrame({"label": ["a", "B", "東京"], "rate": [0.5, 2, -1], "rank": [1, 2, 3]})


def joined(frame):
    own = frame[["label", "code", "size"]].merge(RATES, on="label", how="left")
    own["angle"] = np.arctan2(own["size"] - 3, own["rate"].fillna(0) * own["size"])
    names = ["rate", "rank", "angle", "label_a", "label_é", "code_10"]
    return pd.get_dummies(own, columns=["label", "code"]).reindex(columns=names, fill_value=0).astype(float)


def mapped(frame):
    ranks = frame["label"].map({"a": 1, "B": 2.5, "東京": -1}).fillna(0)
    bands = pd.cut(frame["size"], [-1, 2, 4, np.inf], labels=False)
    kinds = np.select([frame["count"] < 2, frame["gappy label"] == "a"], [1, 2], default=3)
    return np.c_[ranks, bands, kinds, frame["code"].replace({10: 0, 20: np.nan}), np.digitize(frame["level"], [0.2, 1])]


WEIGHTS = {"a": 0.5, "b": 2}


def _band(size):
    if size < 1:
        return 0
    return 1 if 1 <= size <= 4 else min(size, 6) * math.log(size)


def branches(frame):
    def risk(row):
        return row["level"] * 2 if row["flag"] and row["label"] in ("a", "b") else float(row["count"])

    weights = frame["label"].apply(lambda label: WEIGHTS.get(label, 1))
    return pd.DataFrame({"band": frame["size"].apply(_band), "risk": frame.apply(risk, axis=1), "weight": weights})


def row_statistics(frame):
    numbers = frame[["size", "level", "gappy size"]]
    array = numbers.to_numpy()
    found = [numbers.mean(axis=1), numbers.max(axis=1), numbers.std(axis=1), array.sum(axis=1), array @ [1, -2, 0.5]]
    return np.nan_to_num(np.stack(found, axis=1), posinf=9, neginf=-9)


def masked(frame):
    out = frame.select_dtypes("float").copy()
    out.loc[out["size"] < 0, "size"] = 0
    array = np.array(out.values)
    array[array > 30] = np.nan
    return np.hstack([array, np.log1p(np.maximum(array[:, :1], 0))]).astype(np.float32)


class Winsorizer(TransformerMixin, BaseEstimator):
    def fit(self, frame, y=None):
        numbers = frame[["size", "Price ($)"]]
        self.low_, self.high_, self.shares_ = (
            numbers.quantile(0.1),
            numbers.quantile(0.9),
            frame["label"].value_counts(),
        )
        return self

    def transform(self, frame):
        check_is_fitted(self)
        out = (self._numbers(frame).clip(self.low_, self.high_, axis=1) - self.low_) / self.high_
        out["share"] = frame["label"].map(self.shares_)
        return check_array(out.fillna(0))

    def _numbers(self, frame):
        return frame.loc[:, self.low_.index]


class Wrapper(TransformerMixin, BaseEstimator):
    def fit(self, frame, y=None):
        numbers = frame[["count", "gappy size"]]
        self.scalers_ = [MinMaxScaler().fit(numbers), MinMaxScaler().fit(numbers * 2)]
        self.encoders_ = {"flag": LabelEncoder().fit(frame["flag"])}
        self.one_hot_ = OneHotEncoder(handle_unknown="ignore").fit(frame[["code", "gappy label"]])
        self.tree_ = DecisionTreeClassifier(max_depth=2, random_state=0).fit(frame[["count"]], frame["flag"])
        return self

    def transform(self, frame):
        out = frame[["count", "gappy size"]].copy()
        for scaler in self.scalers_:
            out[["count", "gappy size"]] = scaler.transform(out)
        out["flag"] = self.encoders_["flag"].transform(frame["flag"])
        out["share"] = self.tree_.predict_proba(frame[["count"]])[:, 1]
        out["guess"] = self.tree_.predict(frame[["count"]]).astype(int)
        return np.hstack([out, self.one_hot_.transform(frame[["code", "gappy label"]]).toarray()])


FUNCTIONS = [ratios, assigned, calendar, cycles, ages, texts, parts, joined, mapped, branches, row_statistics, masked]
