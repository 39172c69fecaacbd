import io
import pickle
import warnings

import pytest

import discunion as du
from discunion import _checks
from discunion._parallel import remote_warnings
from discunion.errors import marked, named, note

SQUARE = du.Rectangle(0, 0, 1, 1)


@pytest.mark.parametrize(
    ("call", "parameter", "message"),
    [
        (lambda: du.Poisson(SQUARE, -1), "intensity", "intensity must be positive, not -1.0"),
        (lambda: _checks.number("theta['area']", "a"), "theta", "theta['area'] must be a number"),
        (lambda: _checks.share(f"half of {named('gamma')}", 2), "gamma", "half of gamma must be"),
        (lambda: du.Discs([(0, 0)], [-1]), None, "the radius of disc 0 is negative"),
        (lambda: du.read_discs(io.StringIO("1,2,3"), frame=0), "frame", "frame must be"),
        (
            lambda: du.read_discs(io.StringIO("x,y,r\n1,2,3"), x_column="z"),
            "x_column",
            "the file: x_column is 'z'",
        ),
    ],
)
def test_an_error_holds_its_parameter_and_reads_as_plain_text(call, parameter, message):
    with pytest.raises(du.InputError) as caught:
        call()
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert error.parameter == parameter
        assert str(error).startswith(message)
        assert str(error).isprintable()


def test_a_users_text_cannot_pass_for_a_name():
    with pytest.raises(du.InputError) as caught:
        du.read_discs(io.StringIO(f"x,y,r\n1,2,{named('radius')}"))
    assert caught.value.parameter is None


def test_filters_see_a_plain_note():
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "lower thin$")
        note(f"lower {named('thin')}")
        with pytest.raises(du.InputWarning, match=r"^raise thin$"):
            note(f"raise {named('thin')}")


def test_a_workers_note_keeps_its_names():
    with remote_warnings.kept_for(None) as notes:
        note(message := f"lower {named('thin')}")
    assert [marked(category(text)) for text, category, *_ in notes] == [message]
