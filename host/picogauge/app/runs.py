"""Renaming and removing the user's files, together with those that lie beside them."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from datetime import datetime
from pathlib import Path
from typing import Literal

from ..errors import PicogaugeError
from ..files import saving
from ..files.source import ReadOptions
from ..gauging import corrections
from ..readers import layouts
from .folder import Folder, Shelf, safe_name

RunShelf = Literal["recordings", "surveys", "calibrations"]
_UNFINISHED = ".part"
_PLAN = ".{}.plan.json"
# The names of what may lie beside a file: a recording's notes, a survey's zeros, and the form that began a run.
_BESIDE: dict[Shelf, tuple[str, ...]] = {
    "recordings": ("{}.json",),
    "surveys": ("{}.zeros.json", _PLAN),
    "calibrations": (_PLAN,),
}


def _family(shelf: Shelf, path: Path) -> list[Path]:
    """The file, and then every place where one of its own may be."""
    name = path.name
    if shelf == "recordings" and not path.with_name(name.removesuffix(_UNFINISHED) or name).exists():
        name = name.removesuffix(_UNFINISHED)  # its notes have the name that it will have
    return [path, *(path.with_name(form.format(name)) for form in _BESIDE.get(shelf, ())), corrections.store(path)]


@contextmanager
def _undisturbed(shelf: Shelf, *paths: Path) -> Iterator[None]:
    """Takes the lock that whatever writes such a file holds, be it the app or a command."""
    with ExitStack() as stack:
        for path in paths:
            if shelf == "recordings":
                from ..instrument import spool

                stack.enter_context(spool.held(path))
            elif shelf in _BESIDE:
                try:
                    stack.enter_context(saving.locked(path))
                except PicogaugeError:
                    raise PicogaugeError(f"{path}: it is still being measured; stop that run first") from None
        yield


def _move(old: list[Path], new: list[Path]) -> None:
    """All of them, or none."""
    with ExitStack() as undoing:
        for source, target in zip(old, new):
            if source.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                source.rename(target)
                undoing.callback(target.rename, source)
        undoing.pop_all()


def remove(folder: Folder, shelf: Shelf, name: str) -> None:
    """Nothing is deleted: the files move to a dated folder under `removed`."""
    path = folder.find(shelf, name)
    dated = folder.root / "removed" / f"{datetime.now():%Y-%m-%d %H%M%S.%f}"
    with _undisturbed(shelf, path):
        family = _family(shelf, path)
        _move(family, [dated / member.relative_to(path.parent) for member in family])


def named_like(path: Path, typed: str) -> Path:
    """A place beside a file, under a name that the user typed. The ending tells the format, so it stays."""
    stem = typed.strip()
    if stem.lower().endswith(path.suffix.lower()):
        stem = stem[: len(stem) - len(path.suffix)]
    if not stem.strip(" .~"):
        raise PicogaugeError("give a name")
    return path.with_name(safe_name(stem + path.suffix))


@contextmanager
def _keeping_what_was_said(path: Path, target: Path) -> Iterator[None]:
    """A calibration's probe is kept by the file's name, and so is its layout if it has no headings."""
    from ..readers.probes import naming

    layout = none = ReadOptions()
    with suppress(PicogaugeError):  # a file that cannot be read can still be renamed
        layout = layouts.recall(path, none)
    probe, by = naming.probe_of(path)
    yield
    if layout is not none:
        layouts.remember(target, layout)
    if by == "user" or by == "folder":
        naming.remember([target], probe, by)


def rename(folder: Folder, shelf: RunShelf, name: str, typed: str) -> Path:
    path = folder.find(shelf, name)
    if path.suffix == _UNFINISHED:
        raise PicogaugeError(f"{path}: it is not finished; stop it or recover it first")
    target = named_like(path, typed)
    if target.name == path.name:
        return path
    same = target.exists() and target.samefile(
        path
    )  # only its capitals change, on a disk that does not tell them apart
    with _undisturbed(shelf, *([path] if same else [path, target])):
        old, new = _family(shelf, path), _family(shelf, target)
        for place in () if same else [*new, target.with_name(target.name + _UNFINISHED)]:
            if os.path.lexists(place):
                raise PicogaugeError(f"there is already a file called {place.name}; give another name")
        with _keeping_what_was_said(path, target) if shelf == "calibrations" else nullcontext():
            _move(old, new)
    return target
