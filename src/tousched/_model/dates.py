"""Changing every time in an instance, as when its dates become minutes from its start."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any

from tousched._model.clock import Clock
from tousched._model.declared import label
from tousched._model.errors import InputError


def retimed(whole: Any, own_changes: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
    """New values for its fields, from the changes to each part within it. Shared parts stay so."""
    done: dict[int, Any] = {}

    def changes_of(part: Any) -> dict[str, Any]:
        changes = own_changes(part)
        for name in part._nested:
            given = changes.get(name, getattr(part, name))
            if isinstance(given, tuple | list):
                new: Any = tuple(map(rebuilt, given))
            elif isinstance(given, dict):
                new = type(given)({key: rebuilt(item, name) for key, item in given.items()})
            elif (new := done.get(id(given))) is None:
                new = done[id(given)] = rebuilt(given, name)
            if new != given:
                changes[name] = new
        return changes

    def rebuilt(part: Any, name: str = "") -> Any:
        """The part itself where nothing changes, to spare checking it again."""
        try:
            changes = hasattr(part, "_nested") and changes_of(part)
        except InputError as error:
            raise InputError(f"{name} {error}" if name else f"{label(part)}{error}") from None
        return replace(part, **changes) if changes else part

    return changes_of(whole)


def in_minutes(whole: Any, clock_for: Callable[[str], Clock]) -> dict[str, Any]:
    """New values for the fields that hold dates."""

    def minutes(value: Any, where: str) -> Any:
        if isinstance(value, datetime):
            return clock_for(f"{where}: a date").to_minutes(value, where)
        items = tuple(v if type(v) is float else minutes(v, where) for v in value)
        return value if items == value else items

    def own_changes(part: Any) -> dict[str, Any]:
        return {
            each.name: each.kind.check(new, each.name)
            for each in part._timed
            if isinstance(given := getattr(part, each.name), (datetime, tuple))
            and (new := minutes(given, each.name)) is not given
        }

    return retimed(whole, own_changes)
