"""The package's use of numba.

Compiled code allocates nothing: Python hands it record arrays, gathered in named tuples. That lets
numba's reference counting be switched off, which would otherwise cost more than the geometry.
"""

from discunion._jit.decorators import entry, fixed_types, inlined, kernel, method, prefetch
from discunion._jit.records import NONE, Record, Records, record_type
from discunion._jit.waiting import running_time

__all__ = [
    "NONE",
    "Record",
    "Records",
    "entry",
    "fixed_types",
    "inlined",
    "kernel",
    "method",
    "prefetch",
    "record_type",
    "running_time",
]
