"""Fits weights from a deliberately poor start, and sets the held-out distance beside the default's."""

import argparse
from pathlib import Path

from benchmarks.building import built
from workbench.engine.preset import builtin_preset
from workbench.tuning.fitting import fit_weights, split_trials
from workbench.tuning.trials import mean_distance

POOR = {"target.word_position": 4, "target.distant_phone": 2, "join.energy": 3}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    parser.add_argument("--seconds", type=float, default=120)
    options = parser.parse_args()
    default = builtin_preset("default")
    none = {f"{section}.{name}": 0 for section in ("target", "join") for name in getattr(default, section)}
    with built(options.corpus) as project:
        fit = fit_weights(project, default.changed(none | POOR), options.seconds)
        reference = mean_distance(split_trials(project, default, fit.held_out)[1], default)
    print(fit.as_text())
    print(f"The default's distance is {reference:.4f}; the fit is {fit.after / reference - 1:+.1%} from it.")


if __name__ == "__main__":
    main()
