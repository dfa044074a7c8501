"""Many tests fit the same rows. The costly steps of a fit depend on their arguments alone, so within one run of the
suite each is worked out once for the same arguments, by whichever worker comes to it first."""

import dataclasses
import functools
import hashlib
import os
import pickle
import threading

import numpy as np

from picogauge.probe import repeats, speeds, surface_fit

# Each works on one speed. A test that patches anything beneath one of them must give it rows of its own.
STEPS = [(repeats, "judge"), (speeds, "Smoother"), (surface_fit, "fit_alone")]


def _content(value):
    """All that a value holds, without what it has cached and without pickle's note of which parts are shared."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if dataclasses.is_dataclass(value):
        return type(value).__name__, [_content(getattr(value, field.name)) for field in dataclasses.fields(value)]
    if isinstance(value, list | tuple):
        return [_content(part) for part in value]
    return pickle.dumps(value)


def remembered(step, folder):
    """Every caller gets a copy of its own. A call that raises is not remembered."""

    @functools.wraps(step, updated=())
    def call(*arguments, **options):
        given = repr(_content([step.__name__, arguments, sorted(options.items())]))
        file = folder / hashlib.sha256(given.encode()).hexdigest()
        if file.exists():
            return pickle.loads(file.read_bytes())
        result = step(*arguments, **options)
        draft = file.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
        draft.write_bytes(pickle.dumps(result))
        draft.replace(file)
        return result

    return call
