"""Holds the table in docs/scikit-learn.md to the installed release's own list of estimators."""

import re
import sys
from pathlib import Path

from sklearn.experimental import enable_halving_search_cv, enable_iterative_imputer  # noqa: F401
from sklearn.utils import all_estimators

page = Path("docs/scikit-learn.md").read_text(encoding="utf-8")
tables = page.partition("<!-- estimators -->")[2].partition("<!-- end -->")[0]
read, _, unread = tables.partition("| Not read")
names = {name for name, own in all_estimators() if hasattr(own, "predict") or hasattr(own, "transform")}
listed = [names & set(re.findall(r"(?<![.\w])\w+", part)) for part in (read, unread)]
figure = f"{len(listed[0])} of the {len(names)}"
for name in sorted(names - listed[0] - listed[1]):
    sys.exit(f"{name} is neither read nor given a reason.")
if figure not in page:
    sys.exit(f"The page should say {figure}.")
print(f"{figure} estimators are read.")
