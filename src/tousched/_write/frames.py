"""A result as pandas frames."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tousched._model.extras import require
from tousched._model.instance import Instance
from tousched._model.result import Result
from tousched._write.columns import TIME_COLUMNS, Columns, job_columns, truck_columns

if TYPE_CHECKING:
    from pandas import DataFrame


def to_frames(result: Result) -> tuple[DataFrame, DataFrame]:
    require("pandas", extra="pandas", purpose="Result.to_frames")
    instance, plan = result.instance, result.plan
    return _frame(instance, job_columns(instance, plan)), _frame(instance, truck_columns(plan))


def _frame(instance: Instance, columns: Columns) -> DataFrame:
    import pandas as pd

    frame = pd.DataFrame(columns)
    if clock := instance._clock:
        for name in (name for name in TIME_COLUMNS if name in columns):
            # Through UTC, as the dates' own offsets differ across a clock change.
            dates = pd.to_datetime([clock.to_datetime(time) for time in columns[name]], utc=True)
            frame[f"{name}_time"] = dates.tz_convert(clock.zone)
    return frame
