"""Errors that name the file, the cause and the cure."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class Refusal(ValueError):
    """The file is sound, but not of use as it is. The message names the cause and the cure."""


class _Explained(ValueError):
    """Its message names its file already."""


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name before a refusal."""
    try:
        yield
    except Refusal as refusal:
        raise _Explained(f"{path}: {refusal}") from None


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """As `naming`, and for whatever a library raises on the file."""
    with naming(path):
        try:
            yield
        except (Refusal, _Explained, MemoryError):
            raise
        except Exception as error:  # Each library has exceptions of its own.
            raise Refusal(_cause(error, path)) from None


def _cause(error: Exception, path: Path) -> str:
    if isinstance(error, OSError) and error.strerror and error.filename:
        name = Path(error.filename).name
        which = "it" if name == path.name else f"its part {name}"
        return f"{which} cannot be read ({error.strerror}). Check the file."
    cause = " ".join(str(error).split())[:300] or type(error).__name__
    if isinstance(error, NotImplementedError):
        return f"it is stored in a way that is not read ({cause}). Save it in another."
    return f"it is cut off, damaged or no image ({cause}). Copy or save it again."
