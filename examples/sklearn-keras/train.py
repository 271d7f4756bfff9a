"""Fits the features in scikit-learn and the network in Keras, and saves each for `compose`."""

import keras
import pandas as pd
import pipeport
from sklearn.compose import make_column_transformer
from sklearn.preprocessing import KBinsDiscretizer, OneHotEncoder, PowerTransformer, StandardScaler

customers = pd.read_csv("../churn-fit/train.csv")
left = customers.pop("Exited")

prepare = make_column_transformer(
    (OneHotEncoder(sparse_output=False), ["GeographyStr", "GenderStr"]),
    (StandardScaler(), ["CreditScore", "Age", "Tenure", "NumOfProducts"]),
    (PowerTransformer(), ["Balance"]),
    (KBinsDiscretizer(4, encode="onehot-dense"), ["EstimatedSalary"]),
    ("passthrough", ["HasCrCard", "IsActiveMember"]),
)
features = prepare.fit_transform(customers)

keras.utils.set_random_seed(0)
layers = [keras.layers.Dense(8, "relu"), keras.layers.Dense(1, "sigmoid")]
network = keras.Sequential([keras.Input(features.shape[1:], name="features"), *layers])
network.compile("adam", "binary_crossentropy")
network.fit(features, left, epochs=20, verbose=0)

pipeport.export(prepare, customers, "features.pmml")
network.export("network")

# Their own answers, which `pipeport verify` holds the composed file to.
later = pd.read_csv("../churn/customers.csv").drop(columns="RowNumber")
answers = pd.DataFrame({"exit_probability": network.predict(prepare.transform(later), verbose=0).tolist()})
answers.to_json("expected.jsonl", orient="records", lines=True)
