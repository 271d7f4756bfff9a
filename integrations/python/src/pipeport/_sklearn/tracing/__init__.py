"""Runs a user's function on symbols, and writes down what it does to each.

The symbols stand in a real frame or array of two rows, so pandas and NumPy see to every index,
name and shape. Each knows its row, and so a function that mixes rows is found out.
`packages/engines/sklearn/src/traces` says what each operation means.
"""
