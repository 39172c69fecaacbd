"""The flags that give the terms of a trend."""

import re
from typing import Any

import click

import discunion as du
from discunion.cli.options.flags import merged
from discunion.cli.wording import standing_for
from discunion.errors import prefixed

_DEGREES = {"linear": 1, "quadratic": 2, "cubic": 3}
# No flag reaches these arguments of read_raster, so advice must name something else.
_WITHOUT_FLAGS = {
    "band": "gdal_translate -b",
    "window": "it a world file",
    "crs": "WKT in a .prj file",
}


def _covariate(text: str) -> list[tuple[str, str]]:
    name, _, file = text.partition("=")
    if not re.fullmatch(r"[^\s,+]+", name) or not file:
        raise ValueError(f"{text!r} must have the form NAME=FILE, such as elev=elevation.asc")
    return [(name, file)]


_NAMED_FILE = {"type": _covariate, "metavar": "NAME=FILE", "multiple": True, "callback": merged}
TREND_FLAGS: dict[str, dict[str, Any]] = {
    "covariate": _NAMED_FILE
    | {"help": "A raster of numbers, as a term of a log-linear trend. Repeat it for several."},
    "class_covariate": _NAMED_FILE | {"help": "The same, for numbers that stand for classes."},
    "trend": {
        "metavar": "TERM,...",
        "help": "Terms of the trend in the coordinates: linear, quadratic, cubic, a degree, or "
        "terms such as x,y,x^2,x*y. The covariates may be listed too.",
    },
}


def covariate_files(given: dict[str, Any]) -> dict[str, str]:
    """The file of each covariate that the flags name."""
    groups = [given.get(flag, {}).items() for flag in ("covariate", "class_covariate")]
    return merged(None, None, groups) or {}


def trend_of(given: dict[str, Any]) -> "du.LogLinear | None":
    """The trend that the flags give, if they give one."""
    if given.keys().isdisjoint(TREND_FLAGS):
        return None
    files = covariate_files(given)
    polynomial, covariates = _polynomial(given.get("trend", "0"), list(files)), {}
    for name, file in files.items():
        with prefixed(f"the covariate {name!r}"), standing_for(**_WITHOUT_FLAGS):
            classes = True if name in given.get("class_covariate", {}) else None
            covariates[name] = du.read_raster(file, classes=classes)
    return du.LogLinear(covariates, polynomial=polynomial)


def _polynomial(text: str, covariates: list[str]) -> list[str]:
    from discunion.models.reference.trends.polynomial import MAX_DEGREE, checked_terms

    words = [word.strip() for word in re.split(r"[,+]", text)]
    terms: list[str] = []
    unlisted = [name for name in covariates if name not in words]
    if 0 < len(unlisted) < len(covariates):
        raise click.UsageError(f"--trend lists some of the covariates, but not {unlisted[0]!r}")
    for word in (word for word in words if word not in covariates):
        degree = int(word) if re.fullmatch(r"[0-9]", word) else _DEGREES.get(word.lower())
        try:
            terms += checked_terms([word] if degree is None else degree)
        except du.InputError:
            raise click.BadParameter(
                f"{word!r} is not the name of a --covariate, nor linear, quadratic, cubic, a "
                f"degree up to {MAX_DEGREE}, or a term such as x^2*y",
                param_hint="'--trend'",
            ) from None
    return terms
