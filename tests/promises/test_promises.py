"""Programs written against a release keep working, and the files that it wrote still open."""

import dataclasses
import gzip
import json
import math
import pickle
from functools import cache

import pytest

import discunion as du
from tests.promises.facts import behaviour, facts, interface
from tests.promises.record import RELEASES, models, read_back

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
MADE_BY_THE_PACKAGE = ("Chain", "Envelope", "Fit")  # their constructors take private objects
current_interface, current_models = cache(interface), cache(models)


@cache
def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def entries(name):
    return [
        pytest.param(release, key, id=f"{release.name}-{key}")
        for release in sorted(RELEASES.iterdir())
        if (release / f"{name}.json").exists()  # 0.1.0 wrote no maps
        for key in recorded(release, name)
    ]


def files(suffix):
    paths = sorted(RELEASES.glob(f"*/*{suffix}"))
    assert paths
    return [pytest.param(path, id=f"{path.parent.name}-{path.name}") for path in paths]


def name_of(path):
    return path.name.split(".")[0]


def unpickled(release, name):
    return pickle.loads(gzip.decompress((release / f"{name}.pickle.gz").read_bytes()))


def assert_holds(now, then, where=""):
    """Check that all that was seen `then` is seen `now`. There may be more."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where}.{key} is gone"
            assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(then, list):
        for i, (new, old) in enumerate(zip(now, then, strict=True)):
            assert_holds(new, old, f"{where}[{i}]")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-9, abs=1e-13, nan_ok=True), where
    else:
        assert now == then, where


def assert_takes_old_calls(now, then):
    old_positions = [name for name, kind, _ in then if kind in POSITIONAL]
    positions = [name for name, kind, _ in now if kind in POSITIONAL]
    assert positions[: len(old_positions)] == old_positions
    defaults = {name: default for name, kind, default in now if not kind.startswith("VAR")}
    for name, kind, default in then:
        if kind.startswith("VAR"):
            assert kind in [kind for _, kind, _ in now]
        else:
            assert default in (None, defaults.pop(name)), f"the default of {name} has changed"
    assert None not in defaults.values(), "a new argument needs a default"


@pytest.mark.parametrize(("release", "name"), entries("interface"))
def test_names_signatures_and_flags_stay(release, name):
    then, now = recorded(release, "interface")[name], current_interface()[name]
    if name.startswith("discunion "):
        for flag, takes in then.items():
            assert set(takes) <= set(now[flag]) if isinstance(takes, list) else takes == now[flag]
        return
    assert set(then.get("bases", [])) <= set(now.get("bases", []))
    if "signature" in then and name not in MADE_BY_THE_PACKAGE:
        assert_takes_old_calls(now["signature"], then["signature"])
    for member, signature in then.get("members", {}).items():
        assert (now["members"][member] is None) == (signature is None)
        if signature is not None:
            assert_takes_old_calls(now["members"][member], signature)


@pytest.mark.parametrize(
    "now",
    [
        [["b", POSITIONAL[1], "1"], ["a", POSITIONAL[1], None]],
        [["a", POSITIONAL[1], None], ["b", POSITIONAL[1], "2"]],
        [["a", POSITIONAL[1], None], ["b", "KEYWORD_ONLY", "1"]],
        [["a", POSITIONAL[1], None], ["b", POSITIONAL[1], "1"], ["c", "KEYWORD_ONLY", None]],
    ],
)
def test_a_broken_signature_is_noticed(now):
    with pytest.raises(AssertionError):
        assert_takes_old_calls(now, [["a", POSITIONAL[1], None], ["b", POSITIONAL[1], "1"]])


@pytest.mark.parametrize(("release", "name"), entries("facts"))
def test_a_pickle_opens_whole_and_can_be_pickled_again(release, name):
    thing, then = unpickled(release, name), recorded(release, "facts")[name]
    then = without_corrected(then) if release.name == "0.1.0" else then
    for each in thing, pickle.loads(pickle.dumps(thing)):
        assert_holds(facts(each), then, name)
    assert repr(thing)
    assert str(thing)


def without_corrected(seen):
    """0.1.0 overstated some effective sample sizes, and so understated their errors."""
    if isinstance(seen, list):
        return list(map(without_corrected, seen))
    if not isinstance(seen, dict):
        return seen
    if "means" in seen:
        seen = seen | {"means": {name: {"mean": m["mean"]} for name, m in seen["means"].items()}}
    return {key: without_corrected(value) for key, value in seen.items()}


@pytest.mark.parametrize("path", files(".model.json"))
def test_a_model_file_opens_whole(path):
    assert_holds(facts(du.read_model(path)), recorded(path.parent, "facts")[name_of(path)])


@pytest.mark.parametrize("path", files(".csv"))
def test_a_csv_opens_whole(path):
    name = name_of(path)
    read = getattr(du, f"read_{name.split('_')[0]}")
    assert_holds(facts(read(path)), recorded(path.parent, "facts")[name])


@pytest.mark.parametrize(("release", "name"), entries("maps"))
def test_a_layer_or_an_image_opens_whole(release, name):
    then = recorded(release, "maps")[name]
    assert_holds(read_back(release / "maps", *then["call"]), then["facts"], name)


def is_model(release, name):
    return "log_bound" in recorded(release, "facts")[name]


@pytest.mark.thorough
@pytest.mark.parametrize(("release", "name"), [e for e in entries("facts") if is_model(*e.values)])
def test_a_pickled_model_computes_what_a_new_one_does(release, name):
    assert_holds(behaviour(unpickled(release, name)), behaviour(current_models()[name]))


@pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda path: path.name)
def test_a_pickled_diagram_goes_on(release):
    diagram = unpickled(release, "power_diagram")
    assert diagram.add(3, 3, 1) == 6
    diagram.remove(2)
    assert diagram.characteristics == pytest.approx(du.characteristics(diagram.discs))
    assert diagram.characteristics.area > math.pi


@pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda path: path.name)
def test_an_old_chain_says_how_to_go_on(release):
    chain = unpickled(release, "chain_ripley")
    with pytest.raises(du.InputError, match=r"only that version.*start=chain\.final"):
        chain.resume(10)
    assert du.ripley(chain.model, 0, n_points=5, start=chain.final).final == chain.final


class Tagged(du.Strauss):
    def __init__(self, window):
        super().__init__(window, 15, 0.5, 0.1)
        object.__setattr__(self, "tag", "mine")


@dataclasses.dataclass(frozen=True)
class WithDefaults(du.Strauss):
    beta: float = 15
    gamma: float = 0.5


def test_a_subclass_of_a_model_keeps_its_attributes_and_its_checks():
    window = du.Rectangle(0, 0, 1, 1)
    assert pickle.loads(pickle.dumps(Tagged(window))).tag == "mine"
    assert WithDefaults(window, distance=0.1).log_bound == pytest.approx(math.log(15))
    with pytest.raises(du.InputError, match="gamma"):
        WithDefaults(window, gamma=3, distance=0.1)
