"""How often the intervals of `map`'s drag and mean loss hold the truth, on made-up noisy traverses.

python benchmarks/wakes.py [TRIALS]
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from made_wakes import cascade, judged, wake

KINDS = {
    "a line across a wake": wake,
    "the same, with no stated scatter": partial(wake, stated=False),
    "the same, with uneven steps": partial(wake, uneven=True),
    "the same, with 5 % of points flagged": partial(wake, flagged=0.05),
    "the same, cut short in its skirts": partial(wake, reach=(1.2, 3.2)),
    "a plane round a wake": partial(wake, round_=True),
    "a cascade": cascade,
    "a cascade with no stated scatter": partial(cascade, stated=False),
    "a cascade with the inlet's pressures": partial(cascade, from_tunnel=True),
    "a line across a wake, with a gap of up to its width": partial(wake, gap=2.0),
    "a line across a Lorentzian wake": partial(wake, shapes={"lorentz": lambda r: 1 / (1 + r**2)}),
}

if __name__ == "__main__":
    trials = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    print("| traverse | given with no doubt | of those, held | median error | median interval |")
    for seed, (name, make) in enumerate(KINDS.items()):
        random = np.random.default_rng(seed)
        errors, intervals = np.transpose([one for _ in range(trials) if (one := judged(make(random)))])
        clean, held = len(errors) / trials, np.mean(errors <= intervals)
        print(f"| {name} | {clean:.0%} | {held:.1%} | {np.median(errors):.1%} | {np.median(intervals):.1%} |")
