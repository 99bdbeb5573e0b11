"""Time `load` on matrices up to the limit, and watch its memory. See docs/performance.md."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import mtsp_lib as mtsp

MEASURE = """
import re, sys, time, mtsp_lib
began = time.perf_counter()
mtsp_lib.load(sys.argv[1])
peak = int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]) / 1e3
print(f"{time.perf_counter() - began:.1f} s, peak {peak:.0f} MB")
"""
HEADS = {
    "matrix.csv": "",
    "matrix.tsp": "DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    "EDGE_WEIGHT_SECTION",
    "points.csv": "x,y",
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for n in (1250, 2500, 5000):
            instance = mtsp.random_instance(n, rounded=True)
            assert instance.points is not None
            for name, head in HEADS.items():
                path, separator = Path(folder, name), "," if name.endswith("csv") else " "
                table = instance.points if name == "points.csv" else instance.costs
                np.savetxt(path, table, "%g", separator, header=head.format(n=n), comments="")
                print(f"n = {n}, {name}: ", end="", flush=True)
                subprocess.run([sys.executable, "-c", MEASURE, path], check=True)
