"""Comparisons of characteristics."""

ROUNDED_FIELDS = ("area", "perimeter")


def assert_same(got, expected, rel=1e-12, relative_to=None):
    """Check every field of `expected`: counts exactly, area and perimeter to within `rel`.

    A difference may be 0 or tiny, so it is judged `relative_to` the union it is a change of.
    """
    __tracebackhide__ = True
    scale = expected if relative_to is None else relative_to
    for field, value in expected._asdict().items():
        tolerance = rel * abs(getattr(scale, field)) if field in ROUNDED_FIELDS else 0
        assert abs(getattr(got, field) - value) <= tolerance, (
            f"{field} differs\n     got {got}\nexpected {expected}"
        )


def difference(after, before):
    return type(after)(*(new - old for new, old in zip(after, before, strict=True)))
