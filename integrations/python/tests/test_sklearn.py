"""`export` of scikit-learn's models, against the installed wheel. It needs no Spark."""

import os
import pickle
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import (
    AdaBoostClassifier,
    BaggingClassifier,
    BaggingRegressor,
    ExtraTreesClassifier,
    RandomForestClassifier,
)
from sklearn.feature_extraction.text import TfidfTransformer, TfidfVectorizer
from sklearn.gaussian_process import GaussianProcessClassifier
from sklearn.impute import SimpleImputer
from sklearn.kernel_approximation import AdditiveChi2Sampler
from sklearn.linear_model import LogisticRegression, PoissonRegressor, Ridge
from sklearn.mixture import BayesianGaussianMixture
from sklearn.model_selection import FixedThresholdClassifier
from sklearn.multiclass import OneVsRestClassifier, OutputCodeClassifier
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import (
    FunctionTransformer,
    OneHotEncoder,
    QuantileTransformer,
    SplineTransformer,
    StandardScaler,
)

import pipeport

RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "age": np.where(RANDOM.random(80) < 0.1, np.nan, RANDOM.normal(40, 9, 80)),
        "Age": RANDOM.integers(0, 9, 80),
        "plan": RANDOM.choice(["basic", "plus", "größer"], 80),
    }
)
NUMBERS = FRAME[["age", "Age"]].fillna(40)
LABELS = np.where(NUMBERS["age"] + RANDOM.normal(0, 5, 80) > 40, "left", "stayed")


def churn(scaler=None):
    numbers = Pipeline([("impute", SimpleImputer()), ("scale", scaler or StandardScaler())])
    encode = OneHotEncoder(handle_unknown="ignore")
    parts = [("numbers", numbers, ["age", "Age"]), ("plan", encode, ["plan"])]
    return Pipeline([("prepare", ColumnTransformer(parts)), ("model", LogisticRegression())])


def after(function):
    steps = [("own", FunctionTransformer(function)), ("model", Ridge())]
    return Pipeline(steps).fit(NUMBERS, NUMBERS["Age"])


def by_loop(frame):
    return np.array([[float(f"{age:.17g}") * 2] for age in frame["age"]])


class Doubled(StandardScaler):
    def transform(self, rows):
        return 2 * super().transform(rows)


class Renamed(StandardScaler):
    def fit(self, rows, y=None):
        return super().fit(rows)


class Opaque(BaseEstimator):
    def fit(self, rows, y):
        return self

    def predict(self, rows):
        return np.zeros(len(rows))


class Centred(TransformerMixin, BaseEstimator):
    def fit(self, rows, y=None):
        self.mean_ = rows.mean(axis=0)
        return self

    def transform(self, rows):
        return rows - self.mean_


class SklearnTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.onnx = self.folder / "model.onnx"

    def export(self, model, rows, *more, **named):
        pipeport.export(model, rows, self.onnx, *more, progress=False, **named)
        return pipeport.load(self.onnx)

    def assert_stops(self, error, words, model, rows, **named):
        with self.assertRaisesRegex(error, words):
            self.export(model, rows, **named)
        self.assertEqual(os.listdir(self.folder), [])

    def test_a_file_explains_its_answers_by_the_frames_columns(self):
        model = churn().set_params(model=RandomForestClassifier(3, random_state=0))
        loaded = self.export(model.fit(FRAME, LABELS), FRAME, explain=True)
        answers = loaded.predict(FRAME, explain=True)
        total = answers.baseValue + sum(answers[f"contribution({name})"] for name in FRAME)
        np.testing.assert_allclose(total, model.predict_proba(FRAME)[:, 1], atol=1e-9)

    def test_a_pipeline_gives_its_own_answers_and_a_case_that_verifies(self):
        model, case = churn(Centred()).fit(FRAME, LABELS), self.folder / "case"
        before = pickle.dumps(model)
        later = FRAME.assign(plan="new", Age=FRAME["Age"] + 3)
        answers = self.export(model, FRAME, self.folder / "model.pmml", case=case).predict(later)
        self.assertEqual(len(pickle.dumps(model)), len(before))
        self.assertEqual(list(answers["prediction"]), list(model.predict(later)))
        np.testing.assert_allclose(list(answers["probability"]), model.predict_proba(later), 1e-9)
        command = [sys.executable, "-m", "pipeport", "verify", case, self.onnx]
        self.assertEqual(subprocess.run(command, capture_output=True).returncode, 0)

    def test_an_array_is_the_input_x(self):
        array, texts = NUMBERS.to_numpy(), FRAME["plan"].to_numpy(object)
        words = Pipeline([("words", TfidfVectorizer()), ("model", LogisticRegression())])
        forest = RandomForestClassifier(5, random_state=0)
        sparse = scipy.sparse.csr_matrix(array)
        for model, rows in [(forest, array), (words, texts), (LogisticRegression(), sparse)]:
            with self.subTest(type(model).__name__):
                answers = self.export(model.fit(rows, LABELS), rows).predict(rows)
                self.assertEqual(list(answers["prediction"]), list(model.predict(rows)))

    def test_an_unfitted_step_is_named(self):
        self.assert_stops(pipeport.InputError, "prepare is not fitted", churn(), FRAME)
        model = churn().fit(FRAME, LABELS).set_params(model=LogisticRegression())
        self.assert_stops(pipeport.InputError, "model is not fitted", model, FRAME)

    def test_other_columns_than_in_training_are_named(self):
        model = churn().fit(FRAME, LABELS)
        words = 'prepare was fitted on "plan", which the frame lacks'
        self.assert_stops(pipeport.InputError, words, model, NUMBERS)
        model = LogisticRegression().fit(NUMBERS, LABELS)
        self.assert_stops(pipeport.InputError, "another order", model, NUMBERS[["Age", "age"]])

    def test_an_unknown_class_is_named(self):
        model = churn().set_params(model=Opaque()).fit(FRAME, LABELS)
        self.assert_stops(pipeport.RefusalError, "model, is of the class .*Opaque", model, FRAME)

    def test_a_subclass_is_read_unless_it_overrides_what_is_read(self):
        words = (
            "prepare__numbers__scale, is a subclass of .*StandardScaler that overrides transform"
        )
        self.assert_stops(pipeport.RefusalError, words, churn(Doubled()).fit(FRAME, LABELS), FRAME)
        model = churn(Renamed()).fit(FRAME, LABELS)
        answers = self.export(model, FRAME).predict(FRAME)
        self.assertEqual(list(answers["prediction"]), list(model.predict(FRAME)))

    def test_what_cannot_be_traced_is_named_by_its_line_and_takes_a_stand_in(self):
        model = after(by_loop)
        line = by_loop.__code__.co_firstlineno + 1
        words = f"(?s)own, cannot be traced: at test_sklearn.py, line {line} .*stand_ins"
        self.assert_stops(pipeport.RefusalError, words, model, NUMBERS)
        wrong = {"own": lambda frame: frame[["age"]] * 3}
        self.assert_stops(pipeport.CheckError, "stage 1 of 2, own", model, NUMBERS, stand_ins=wrong)
        right = {model["own"]: lambda frame: frame[["age"]] * 2}
        answers = self.export(model, NUMBERS, stand_ins=right).predict(NUMBERS)
        np.testing.assert_allclose(answers["prediction"], model.predict(NUMBERS), 1e-9)

    def test_the_spread_of_a_row_with_an_infinite_cell_is_nan(self):
        model = after(lambda frame: frame.std(axis=1).fillna(-1).to_frame())
        rows = pd.concat([NUMBERS, pd.DataFrame({"age": [np.inf], "Age": [1]})])
        scores = self.export(model, rows).predict(rows)
        np.testing.assert_allclose(scores["prediction"], model.predict(rows))

    def test_a_spline_that_has_ended_is_exactly_0(self):
        model = SplineTransformer().fit(NUMBERS)
        rows = pd.concat([NUMBERS, NUMBERS + 100], ignore_index=True)
        found = np.stack(self.export(model, NUMBERS).predict(rows)["transformed"])
        np.testing.assert_array_equal(found == 0, model.transform(rows) == 0)

    def test_the_chi_squared_features_of_counts_are_truncated(self):
        counts = FRAME[["Age"]]
        model = AdditiveChi2Sampler().fit(counts)
        found = np.stack(self.export(model, counts).predict(counts)["transformed"])
        np.testing.assert_array_equal(found, model.transform(counts))

    def test_the_waves_of_an_hour_are_numpys_to_the_bit(self):
        def waves(frame):
            angle = 2 * np.pi * frame["hour"] / 24
            return np.column_stack([np.sin(angle), np.cos(angle)])

        hours = pd.DataFrame({"hour": range(24)})
        model = FunctionTransformer(waves).fit(hours)
        found = np.stack(self.export(model, hours).predict(hours)["transformed"])
        np.testing.assert_array_equal(found, waves(hours))

    def test_a_mean_that_outgrows_float32_is_marked(self):
        ages = NUMBERS[["Age"]].astype("float32")
        model = PoissonRegressor().fit(ages, 2.0 ** NUMBERS["Age"])
        rows = pd.DataFrame({"Age": [3, 60, 200]}, dtype="float32")
        with np.errstate(over="ignore"):
            self.assertEqual(np.isinf(model.predict(rows)).tolist(), [False, False, True])
        scores = self.export(model, ages).predict(rows, on_invalid="mark")
        self.assertEqual(scores["prediction"].isna().tolist(), [False, True, True])

    def test_a_column_that_no_bagged_tree_has_drawn_is_not_checked(self):
        for bagging in BaggingClassifier, BaggingRegressor:
            model = bagging(n_estimators=1, max_features=1, random_state=0)
            model.fit(NUMBERS, NUMBERS["Age"] % 2)
            [[drawn]] = model.estimators_features_
            rows = NUMBERS.astype(float)
            rows.iloc[:2, 1 - drawn] = [np.nan, np.inf]
            found = self.export(model, NUMBERS.astype(float)).predict(rows)["prediction"]
            np.testing.assert_array_equal(found, model.predict(rows))

    def test_a_0_against_an_infinite_weight_is_marked(self):
        counts = pd.DataFrame({"a": [1.0, 2, 0, 0], "b": [1.0, 1, 1, 2]})
        with np.errstate(divide="ignore", invalid="ignore"):
            model = MultinomialNB(alpha=0, force_alpha=True).fit(counts, [0, 0, 1, 1])
            scorer = self.export(model, counts[:2])
        scores = scorer.predict(counts, on_invalid="mark")
        self.assertEqual(scores["prediction"].isna().tolist(), [False, False, True, True])

    def test_a_forest_can_be_the_member_of_an_ensemble(self):
        for ensemble in AdaBoostClassifier, BaggingClassifier:
            member = ExtraTreesClassifier(n_estimators=2, max_depth=2)
            model = ensemble(member, n_estimators=2, random_state=0).fit(NUMBERS, LABELS)
            found = np.stack(self.export(model, NUMBERS).predict(NUMBERS)["probability"])
            np.testing.assert_allclose(found, model.predict_proba(NUMBERS))

    def test_an_infinite_idf_meets_no_0(self):
        counts = pd.DataFrame({"met": [1.0, 2], "never": [0.0, 0]})
        with np.errstate(divide="ignore"):
            model = TfidfTransformer(smooth_idf=False).fit(counts)
        found = np.stack(self.export(model, counts).predict(counts)["transformed"])
        np.testing.assert_array_equal(found, [[1, 0], [1, 0]])

    def test_the_margin_of_a_quantile_is_lost_in_float32(self):
        rows = pd.DataFrame({"x": [3, 3, 3, 4, 5, 7, 7, 7]}, dtype="float32")
        model = QuantileTransformer(n_quantiles=8, output_distribution="normal").fit(rows)
        found = np.stack(self.export(model, rows).predict(rows)["transformed"])
        np.testing.assert_allclose(found, model.transform(rows), 1e-6)

    def test_a_row_on_which_gaussian_processes_tie_is_marked(self):
        process = GaussianProcessClassifier(optimizer=None)
        rows = pd.concat([NUMBERS[:1], NUMBERS[:1] + 100], ignore_index=True)
        for model in process, OneVsRestClassifier(process):
            model.fit(NUMBERS, NUMBERS["Age"] % 3)
            scores = self.export(model, NUMBERS).predict(rows, on_invalid="mark")
            self.assertEqual(scores["prediction"].isna().tolist(), [False, True])

    def test_a_value_many_periods_from_a_splines_knots_is_marked(self):
        ages = NUMBERS[["Age"]].astype("float32")
        model = SplineTransformer(extrapolation="periodic").fit(ages)
        rows = pd.DataFrame({"Age": [30, 3000]}, dtype="float32")
        scores = self.export(model, ages).predict(rows, on_invalid="mark")
        self.assertEqual(scores["transformed"].isna().tolist(), [False, True])

    def test_a_bayesian_mixture_can_share_its_covariance(self):
        model = BayesianGaussianMixture(n_components=2, covariance_type="tied", random_state=0)
        found = np.stack(self.export(model.fit(NUMBERS), NUMBERS).predict(NUMBERS)["probability"])
        np.testing.assert_allclose(found, model.predict_proba(NUMBERS), atol=1e-9)

    def test_a_positive_label_of_false_is_the_class_0(self):
        model = FixedThresholdClassifier(LogisticRegression(), threshold=0.01, pos_label=False)
        model.fit(NUMBERS, (LABELS == "left").astype(int))
        found = self.export(model, NUMBERS).predict(NUMBERS)["prediction"]
        np.testing.assert_array_equal(found, model.predict(NUMBERS))

    def test_output_codes_that_tie_but_for_rounding_are_marked(self):
        model = OutputCodeClassifier(LogisticRegression(), code_size=1, random_state=0)
        model.fit(NUMBERS, NUMBERS["Age"] % 3)
        model.code_book_ = np.array([[1.0, -1, -1], [-1, 1, -1], [-1, -1, 1]])
        model.estimators_ = [LogisticRegression().fit(NUMBERS.values, LABELS) for _ in range(3)]
        for member, weights in zip(model.estimators_, [[0.1, 0], [0, 0.1], [-0.1, 0]]):
            member.coef_, member.intercept_ = np.array([weights]), np.zeros(1)
        rows = pd.DataFrame({"age": [7.0, 7], "Age": [3, 7]})
        scores = self.export(model, NUMBERS).predict(rows, on_invalid="mark")
        self.assertEqual(scores["prediction"].isna().tolist(), [False, True])

    def test_a_category_of_minus_0_is_0(self):
        model = OneHotEncoder(handle_unknown="ignore").fit(pd.DataFrame({"x": [-0.0, 1]}))
        rows = pd.DataFrame({"x": [0.0, 1]})
        found = np.stack(self.export(model, rows).predict(rows)["transformed"])
        np.testing.assert_array_equal(found, np.eye(2))

    def test_a_function_of_the_batch_or_of_the_day_is_refused(self):
        for words, function in [
            ("mixes rows", lambda frame: frame - frame.mean()),
            ("mixes rows", lambda frame: frame.to_numpy() - frame.to_numpy()[0]),
            ("its place in the batch", lambda frame: frame.to_numpy()[::-1]),
            ("uses shift", lambda frame: frame.shift().fillna(0)),
            ("uses 'now'", lambda frame: frame - pd.Timestamp.now().year),
        ]:
            with self.subTest(words):
                self.assert_stops(pipeport.RefusalError, words, after(function), NUMBERS)

    def test_none_beside_nan_is_refused_where_they_differ(self):
        frame = pd.DataFrame({"plan": pd.Series(["a", None, np.nan, "b"], dtype=object)})
        self.assert_stops(pipeport.RefusalError, "holds both", OneHotEncoder().fit(frame), frame)
