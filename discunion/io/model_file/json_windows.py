"""Windows, as a model file has them."""

from functools import partial
from typing import Any

from discunion.errors import InputError
from discunion.io.model_file.json_values import Codec, entries, fields, numbers
from discunion.windows import Circle, Rectangle, Torus, as_window
from discunion.windows.polygon import PolygonWindow

_BOXES = {"rectangle": Rectangle, "torus": Torus}
_PLAIN = [*_BOXES, "circle"]  # these state no coordinate system
_KINDS = [*_PLAIN, "polygon", "multipolygon"]


def _encode(_name: str, window: Any) -> dict[str, Any]:
    window = as_window(window)
    if isinstance(window, Circle):
        return {"circle": [window.x, window.y, window.radius]}
    if not isinstance(window, PolygonWindow):
        return {"torus" if isinstance(window, Torus) else "rectangle": list(window.bounds)}
    import shapely

    shape, srid = window.shape.__geo_interface__, int(shapely.get_srid(window.shape))
    return {shape["type"].lower(): shape["coordinates"]} | ({"srid": srid} if srid > 0 else {})


def _decode(name: str, value: Any) -> Any:
    if isinstance(value, dict) and "srid" in value and value.keys().isdisjoint(_PLAIN):
        import shapely

        if type(srid := value["srid"]) is not int or not 0 < srid < 2**31:
            raise InputError(f"{name}.srid must be the code of a coordinate system")
        return shapely.set_srid(_decode(name, {k: value[k] for k in value if k != "srid"}), srid)
    if len(fields(name, value, [], _KINDS)) != 1:
        raise InputError(f"{name} must have exactly one of the fields {', '.join(_KINDS)}")
    ((kind, contents),) = value.items()
    name = f"{name}.{kind}"
    if kind in _BOXES:
        return _BOXES[kind](*numbers(name, contents, 4))
    if kind == "circle":
        return Circle(*numbers(name, contents, 3))
    if kind == "polygon":
        return _polygon(name, contents)
    import shapely

    return shapely.MultiPolygon(entries(name, contents, _polygon))


def _polygon(name: str, value: Any) -> Any:
    import shapely

    rings = entries(name, value, partial(entries, decode=partial(numbers, count=2)))
    if min(map(len, rings), default=0) < 3:
        raise InputError(f"{name} needs one or more rings, each of at least three positions")
    return shapely.Polygon(rings[0], rings[1:])


WINDOW = Codec(_encode, _decode)
