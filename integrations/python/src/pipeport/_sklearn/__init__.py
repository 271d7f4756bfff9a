"""scikit-learn's side of an export. It writes down what was fitted, and judges nothing."""
