"""Optional dependencies, which are imported only when a feature needs them."""

from __future__ import annotations

from importlib import import_module

from tousched._model.errors import TouschedError


class MissingExtraError(TouschedError, ImportError):
    """A feature needs a package that is not installed."""


def require(package: str, *, extra: str, purpose: str) -> None:
    try:
        import_module(package)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {package}, which cannot be imported ({error}); "
            f"run 'pip install {package}', or install tousched with its '{extra}' extra"
        ) from None
