"""Draw measurements that compare.py saved: python benchmarks/plot.py PICTURE RESULTS.json..."""

import json
import sys
from pathlib import Path

from matplotlib import pyplot

figure, panels = pyplot.subplots(1, 2, figsize=(9, 4.3), sharey=True, layout="constrained")
for axes, tool, label in zip(panels, ("spacer", "native"), ("Spacer from Python", "the z3 executable"), strict=True):
    for path, marker in zip(map(Path, sys.argv[2:]), "os^vD", strict=False):
        runs = [runs for runs in json.loads(path.read_text()).values() if tool in runs]
        axes.scatter([r[tool][1] for r in runs], [r["uninterp"][1] for r in runs], 22, marker=marker, label=path.stem)
    axes.plot([0.01, 15], [0.01, 15], color="gray", linewidth=0.8)
    axes.set(xscale="log", yscale="log", xlim=(0.01, 15), ylim=(0.01, 15), xlabel=f"{label}, seconds")
panels[0].set_ylabel("uninterp, seconds")
panels[0].legend(loc="upper left")
figure.suptitle("Whole processes. Below the line uninterp is faster; at 10 s Spacer was stopped.", fontsize=11)
figure.savefig(sys.argv[1], dpi=110)
