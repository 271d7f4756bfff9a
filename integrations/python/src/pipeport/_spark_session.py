"""What an export needs of the session itself: its settings, and its silence."""

import logging
import re
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from pyspark.sql import SparkSession

from ._spark import is_connect

ANSI = "spark.sql.ansi.enabled"
PYTHON_LOGGERS = ("DataFrameQueryContextLogger", "SQLQueryContextLogger", "XGBoost-PySpark")


def is_on(spark: SparkSession, setting: str) -> bool:
    return str(spark.conf.get(setting)).strip().lower() == "true"


def session_flags(spark: SparkSession) -> list[str]:
    """The command knows which settings matter. All are switches, and any other may be a secret."""
    zone = str(spark.conf.get("spark.sql.session.timeZone"))
    flags = ["--time-zone", zone, "--ansi" if is_on(spark, ANSI) else "--no-ansi"]
    for key, value in sorted(spark.sql("SET").collect()):
        is_switch = re.fullmatch("true|false", value.strip(), re.IGNORECASE)
        is_choice = re.search(r"(Parser|Dedup)Policy$|\.timestampType$", key)
        if key.startswith("spark.sql.") and key != ANSI and (is_switch or is_choice):
            flags += ["--conf", f"{key}={value}"]
    return flags


class Silence:
    """Spark is meant to throw on some rows, and would log a trace for each.

    The log is the process's, so of several exports the last to end gives it back.
    """

    def __init__(self) -> None:
        self._lock, self._users, self._undo = threading.Lock(), 0, ExitStack()

    @contextmanager
    def __call__(self, spark: SparkSession) -> Iterator[None]:
        with self._lock:
            if self._users == 0:
                self._begin(spark)
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if self._users == 0:
                    self._undo.close()

    def _begin(self, spark: SparkSession) -> None:
        for logger in map(logging.getLogger, PYTHON_LOGGERS):
            self._undo.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        # Through Connect the log is the server's, and a platform may forbid changing it.
        with suppress(Exception):
            if not is_connect(spark) and spark._jvm:
                # `setLogLevel` would also drop the filter that keeps a shell's INFO lines back.
                log4j = spark._jvm.org.apache.logging.log4j
                set_level = log4j.core.config.Configurator.setRootLevel
                level = log4j.LogManager.getRootLogger().getLevel()
                set_level(log4j.Level.OFF)
                self._undo.callback(set_level, level)


silenced = Silence()
