"""Seconds of search until `auto` has a plan, on one generated mill of each of the paper's classes.

python experiments/mill_classes.py [REFEREE]
"""

import subprocess
import sys
from pathlib import Path

import distopt
from distopt.problems.mill.generate import CLASSES

OUT = Path("runs/benchmark/mill-classes")

for size in CLASSES:
    instance = distopt.generate("mill", size=size, out=OUT / size / "mill", overwrite=True)
    options = {"stop.target": 1e99}
    result = distopt.solve(instance, workers=2, out=OUT / size, overwrite=True, options=options)
    for referee in sys.argv[1:]:
        command = [referee, OUT / size / "mill", OUT / size / "plan"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    print(f"{size:16}{result.status:10}{result.seconds:5.1f} s")
