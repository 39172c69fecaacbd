"""Telling scipy's two styles of distribution apart.

The classic ones are frozen from `scipy.stats.uniform` and its like. The newer *random variables*,
such as `scipy.stats.Uniform`, have other methods, and scipy exports none of their base classes.
"""

from typing import Any


def is_random_variable(law: Any) -> bool:
    """Whether `law` is of the newer style."""
    return _derives_from(law, "_ProbabilityDistribution")


def is_discrete(law: Any) -> bool:
    """Whether `law`, of either style, is discrete."""
    if not is_random_variable(law):
        return hasattr(law, "pmf")
    # Every random variable has a `pmf`, and that of some continuous ones never returns.
    if _derives_from(law, "Mixture"):
        return all(map(is_discrete, law.components))
    return _derives_from(law, "DiscreteDistribution")


def _derives_from(law: Any, base: str) -> bool:
    return any(
        kind.__name__ == base and kind.__module__.startswith("scipy.") for kind in type(law).__mro__
    )


def described(value: Any) -> str:
    """`repr`, but a classic distribution by its name and parameters, and not by its address."""
    if not hasattr(getattr(value, "dist", None), "name"):
        return f"<a table of {len(value.xk)} values>" if hasattr(value, "xk") else repr(value)
    given = [*map(repr, value.args), *(f"{key}={each!r}" for key, each in value.kwds.items())]
    return f"{value.dist.name}({', '.join(given)})"
