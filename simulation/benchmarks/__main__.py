"""Run rows of the benchmark and print what they find."""

import os

# One thread each. The numerical libraries read these when they are imported.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

from simulation.benchmarks.command import main

if __name__ == "__main__":
    main()
