"""The package beside its peers: `python -m simulation.benchmarks [ROW ...] [--quick]`.

To add a row, write a function in a module of `groups` and list it in that module's `ROWS`.
A new module there is found without being listed.
"""
