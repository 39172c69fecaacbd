import pytest

from discunion.errors import InputError, InputWarning
from discunion.patterns.tables.frames import disc_request
from discunion.patterns.tables.headers import split_header


@pytest.mark.parametrize(
    "headers",
    [
        ["x", "y", "r"],
        ["X", "Y", "RADIUS"],
        ["Easting", "Northing", "Radius (m)"],
        ["x [µm]", "y [µm]", "r [µm]"],
        ["x_m", "y_m", "radius_m"],
        ["X..m.", "Y..m.", "Radius..m."],
        ["x in metres", "y in metres", "r/m"],
        ["POINT_X", "POINT_Y", "rad"],
        ["centerX", "centerY", "radii"],
        ["X coordinate", "Y coordinate", "R"],
        ["cx", "cy", "r"],
        ["UTM Easting (m)", "UTM Northing (m)", "r"],
    ],
)
def test_names_are_found_in_any_order_among_others(headers):
    headers = ["max", *headers[::-1], "year", "radius error", "id"]
    assert disc_request({}).find(headers) == {"x": 3, "y": 2, "radius": 1}


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Radius (m)", "m"),
        ("d [Centimeters]", "cm"),
        ("x (µm)", "um"),
        ("x (in)", "in"),
        ("x (in feet)", "ft"),
        ("x (UTM)", None),
        ("time_ms", None),
        ("m", None),
    ],
)
def test_units(header, unit):
    assert split_header(header)[1] == unit


@pytest.mark.parametrize(
    ("headers", "used"),
    [
        (["r", "x", "y", "radius"], 3),
        (["diameter", "x", "y", "radius"], 3),
        (["x", "y", "crown radius"], 2),
    ],
)
def test_a_judgement_between_names_gets_a_note(headers, used):
    with pytest.warns(InputWarning, match=f"took the radius from '{headers[used]}'"):
        assert disc_request({}).find(headers)["radius"] == used


@pytest.mark.parametrize(
    ("headers", "chosen", "message"),
    [
        (["x", "y", "r", "d"], {}, "'r', 'd' could each.*radius_column="),
        (["x", "X", "y", "r"], {}, "'x', 'X' could each.*x_column="),
        (["x", "y", "dbh"], {}, "no column for radius.*diameter_column=.*points radius="),
        (["a", "b", "r"], {}, "no column for x among 'a', 'b', 'r'"),
        (["Lon", "Lat", "r"], {}, "longitude and latitude.*to_crs"),
        (["decimalLongitude", "decimalLatitude", "r"], {}, "longitude and latitude"),
        (["x (°)", "y (°)", "r"], {}, "longitude and latitude"),
        (["lon", "lat", "r"], {"x": "lon", "y": "lat"}, "longitude and latitude"),
        (["x", "y", "r"], {"radius": "size"}, "is 'size', but the 3 columns are"),
        (["x", "y", "r"], {"radius": 4}, "is '4', but the 3 columns are"),
        (["x", "y", "a", "a"], {"radius": "a"}, "names 2 columns"),
        (["x", "y", "r"], {"x": 1, "y": "x"}, "one column is chosen for two"),
        (["x", "y", "r"], {"x": 0}, "position from 1"),
    ],
)
def test_refusals_name_the_way_out(headers, chosen, message):
    with pytest.raises(InputError, match=message):
        disc_request(chosen).find(headers)


def test_longitude_beside_planar_coordinates_is_no_obstacle():
    assert disc_request({}).find(["lon", "lat", "x", "y", "d"]) == {"x": 2, "y": 3, "diameter": 4}


def test_planar_lets_longitude_and_latitude_serve():
    assert disc_request({}, planar=True).find(["lat", "lon", "r"]) == {"x": 1, "y": 0, "radius": 2}


def test_choices_by_name_and_position():
    request = disc_request({"x": "3", "y": 1, "diameter": "dbh"})
    assert request.find(["x", "DBH (cm)", "y"]) == {"x": 2, "y": 0, "diameter": 1}
