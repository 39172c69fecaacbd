"""The library's messages, with its advice put in terms of flags."""

import re

from discunion.cli.options.model_flags import MODELS
from discunion.cli.simulate.chain_runs import SAMPLERS

_FLAGS = {
    **{name.replace("-", "_"): f"--sampler {name}" for name in SAMPLERS},
    "sample_exact": "--exact",
    "ConditionalOnComponents": "--given components",
    "clip=True": "--clip",
    "counts=": "--counts",
    "gamma=0, distance=2*--radius": "--gamma 0 and twice the radius as --distance",
    "out of theta": "out of --terms",
    "leave border out": "leave --border out",
    "declare the pattern complete": "declare the pattern --complete",
    "pass Points(locations, types)": "fit a model with types",
    "read the window with read_window(file, crs=pattern.crs)": "reproject one of the two files",
    "empirical_radii": "--empirical-radii",
}
_MODELS = {kind.__name__: name for name, kind in MODELS.items()}
_NAME = re.compile(rf"(?<![\w'/.-])({'|'.join(map(re.escape, _FLAGS))})(?![\w'/:-]|\.\w)")
_ADVISED_MODEL = re.compile(rf"\b(use|such as) ({'|'.join(_MODELS)})\b")
_CHOICE = re.compile(r"\b(method|constant)=['\"](\w+)['\"]")
_PYTHON_KEYWORD = re.compile(r" \(\w+= in Python\)")


def for_command_line(message: str) -> str:
    """`message` on one line, without Python's names."""
    message = _CHOICE.sub(r"--\1 \2", _PYTHON_KEYWORD.sub("", message))
    message = _NAME.sub(lambda found: _FLAGS[found[0]], message)
    message = _ADVISED_MODEL.sub(lambda found: f"{found[1]} --model {_MODELS[found[2]]}", message)
    return " ".join(part.strip() for part in message.splitlines())
