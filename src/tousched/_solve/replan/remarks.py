"""Where the orders and the old plan disagree: each finding once, with the jobs that it is about."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Sequence

from tousched._model.errors import InputError
from tousched._model.listing import bulleted
from tousched._rules.wording import job_list

_SHOWN = 20


class Remarks:
    def __init__(self) -> None:
        self._jobs: dict[str, list[str]] = defaultdict(list)

    def add(self, remark: str, *jobs: str) -> None:
        self._jobs[remark] += jobs

    def warn(self) -> None:
        for remark, jobs in self._jobs.items():
            warnings.warn(f"{job_list(jobs, _SHOWN)}: {remark}" if jobs else remark, stacklevel=4)


def refuse(headline: str, faults: Sequence[str]) -> None:
    if len(faults) == 1:
        raise InputError(faults[0])
    if faults:
        raise InputError(bulleted(headline, faults, _SHOWN))
