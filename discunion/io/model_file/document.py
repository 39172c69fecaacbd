"""Models as small JSON files."""

import json
from collections import Counter
from typing import IO, Any

from discunion.errors import InputError
from discunion.io.atomic import PathLike
from discunion.io.model_file.json_models import decode_model, encode_model
from discunion.io.model_file.json_values import fields
from discunion.io.source import naming
from discunion.io.suffixes import check_suffix
from discunion.io.text import parse_json, read_text
from discunion.io.write import write_text
from discunion.models.base.model import Model
from discunion.patterns.tables.columns import shown

_FORMAT, _VERSION = "discunion-model", 1


def write_model(model: Model, path: PathLike | IO[str]) -> None:
    """Write a model as a JSON file, from which `read_model` gives the same model.

    Parameters
    ----------
    model : Model
        Any of the package's own. Radii, lengths and counts may have a frozen distribution or a
        random variable of `scipy.stats`, and radii and lengths a table
        from `scipy.stats.rv_discrete(values=...)`.
    path : path, "-" or open text file
        As for `write_table`.

    Raises
    ------
    InputError
        If the model holds a Python function, even as a covariate, or a nameless distribution.

    Examples
    --------
    >>> import discunion as du
    >>> write_model(du.Poisson(du.Rectangle(0, 0, 2, 1), 50), "-")
    {
      "format": "discunion-model",
      "version": 1,
      "model": "Poisson",
      "parameters": {
        "window": {"rectangle": [0.0, 0.0, 2.0, 1.0]},
        "intensity": 50.0
      }
    }
    """
    check_suffix(path, "JSON")
    document = {"format": _FORMAT, "version": _VERSION, **encode_model("", model)}
    write_text(iter([_laid_out(document, ""), "\n"]), path)


def read_model(source: Any) -> Model:
    """Read a model from the JSON file of `write_model`. Nothing in the file is run as code.

    Parameters
    ----------
    source : path, "-" or open file

    Returns
    -------
    Model

    Raises
    ------
    InputError
        For an unknown version or field, or a bad value. The message names it.

    Examples
    --------
    >>> import io
    >>> import discunion as du
    >>> model = du.Strauss(du.Torus(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> du.write_model(model, file := io.StringIO())
    >>> du.read_model(io.StringIO(file.getvalue())) == model
    True
    """
    text = read_text(source)
    with naming(source):
        if _FORMAT not in text:
            raise InputError(f'it is not a model file, which has "format": "{_FORMAT}"')
        document = parse_json(text, _without_repeats)
        if not isinstance(document, dict) or document.get("format") != _FORMAT:
            raise InputError(f'its "format" must be "{_FORMAT}"')
        version = document.get("version", _VERSION)
        if type(version) is not int or version != _VERSION:
            raise InputError(
                f"it has the format version {shown(version)}, but this discunion reads only "
                f"version {_VERSION}; a newer one may read it"
            )
        fields("it", document, ["format", "version", "model", "parameters"])
        try:
            return decode_model("", document)
        except InputError as error:  # its names are fields of the file, not the caller's arguments
            raise InputError(str(error)) from None
        except RecursionError:
            raise InputError("its models are nested too deeply") from None


def _laid_out(value: Any, indent: str) -> str:
    """JSON with a line for each field of a model."""
    if not isinstance(value, dict) or value.keys().isdisjoint(["model", "window"]):
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + "  "
    lines = [f'{inner}"{key}": {_laid_out(member, inner)}' for key, member in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for field, count in Counter(field for field, _ in pairs).items():
        if count > 1:
            raise InputError(f"the field {shown(field)} is given twice")
    return dict(pairs)
