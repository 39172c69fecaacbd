"""The discs that are read in parts, against the same file in memory."""

import gzip
import warnings

import numpy as np
import pandas as pd
import pytest

import discunion as du
from discunion.io.parts import stretches_of_text
from discunion.io.parts.folders import disc_parts
from tests.io.test_cases import CASES, noted

FRAME = pd.DataFrame({"x": [0.5, 1, 2, 3], "y": [4.0, 5, 6, 7], "radius": [1, 1, 2.5, 2.5]})


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(stretches_of_text, "MOST_BYTES", 300)


def in_parts(path, **settings):
    parts = disc_parts(str(path), **settings)
    return np.vstack([part.read(part.source).discs for part in parts]).tolist()


def outcome(read, path):
    """The discs, or None for a refusal."""
    try:
        with warnings.catch_warnings(action="ignore", category=du.InputWarning):
            return np.asarray(read(path)).tolist()
    except du.InputError:
        return None


@pytest.mark.parametrize(
    ("delimiter", "proof", "doubtful", "x"),
    [
        (";", "1,5", "1.234", 1234),
        (";", "1.5", "1,234", 1234),
        ("\t", "1,5", "1.234", 1234),
        ("\t", "1,5", "1,234", 1.234),
        (",", "1.5", '"1,234"', 1234),
        (",", '"1,5"', "1.234", 1234),
    ],
)
@pytest.mark.parametrize("place", [0, 60, 120])
def test_one_number_settles_the_decimal_mark_of_all_parts(
    tmp_path, delimiter, proof, doubtful, x, place
):
    cells = [doubtful] * 120
    cells.insert(place, proof)
    lines = ["x|y|r", *(f"{cell}|{i}|2" for i, cell in enumerate(cells))]
    (path := tmp_path / "a.csv").write_text("\n".join(lines).replace("|", delimiter))
    discs, notes = noted(in_parts, path)
    assert discs == np.asarray(du.read_discs(path)).tolist()
    assert (discs[1][0], notes) == (x, "")


def test_any_mixture_of_quotes_and_marks_is_read_as_in_memory(tmp_path):
    rng, path, n_read = np.random.default_rng(1), tmp_path / "a.csv", 0
    remarks = ["", '5" pipe', '"a|\n7|8|9|b"', ' "a\n\n""b""\n"', '"|"', 'a\n# 1|"b', "mean"]
    for _ in range(30):
        numbers = rng.choice(["1", "2.5", "1.234", '"1,234"', '"2,5"'], 2)
        cells = rng.choice(numbers, 80, p=[0.98, 0.02])
        lines = [f"{x}|{i}|1|{rng.choice(remarks)}" for i, x in enumerate(cells)]
        text = "\n".join(["x|y|r|remark", *lines, "1|2|3|oak"]).replace("|", rng.choice([*",;\t"]))
        path.write_text(text, newline=rng.choice(["\n", "\r\n", "\r"]).item())
        expected = outcome(du.read_discs, path)
        assert outcome(in_parts, path) == expected
        n_read += expected is not None
    assert n_read > 3


def test_only_the_end_of_the_file_is_a_summary(tmp_path):
    lines = ["name,x,y,r", "oak,0,0,1", *(f"mean,{i},0,1" for i in range(99)), "oak,0,0,1"]
    (path := tmp_path / "a.csv").write_text("\n".join([*lines, "Total,5,5,5"]))
    assert len(noted(in_parts, path)[0]) == 101


@pytest.mark.parametrize("columns", [["radius"], ["y", "radius"], ["x", "y"]])
def test_hive_partitions_are_columns(tmp_path, columns):
    FRAME.to_parquet(tmp_path / "parquet", partition_cols=columns)
    for values, rows in FRAME.groupby(columns):
        folder = tmp_path.joinpath("csv", *map("{}={}".format, columns, values))
        folder.mkdir(parents=True)
        rows.drop(columns=columns).assign(id=7).to_csv(folder / "part.csv.gz", index=False)
    for kind in "parquet", "csv":
        assert sorted(in_parts(tmp_path / kind)) == FRAME.to_numpy().tolist()


def test_a_partition_may_be_chosen_missing_or_faulty(tmp_path):
    frame = FRAME[["x", "y"]].assign(**{"crown (m)": ["2", "2", "5", None]})
    frame.to_parquet(tmp_path, partition_cols=["crown (m)"])
    with pytest.raises(du.InputError, match="skip_missing"):
        in_parts(tmp_path, diameter_column="crown")
    discs, _ = noted(in_parts, tmp_path, diameter_column="crown", skip_missing=True)
    assert discs == FRAME[:3].to_numpy().tolist()
    FRAME.assign(radius="big").to_parquet(tmp_path / "b", partition_cols=["radius"])
    with pytest.raises(du.InputError, match="'big' is not a number"):
        in_parts(tmp_path / "b")


def test_folders_that_number_tiles_yield_to_the_files(tmp_path):
    (folder := tmp_path / "x=3/y=4/r=5").mkdir(parents=True)
    frame = FRAME.set_axis(["easting", "northing", "rad"], axis=1)
    frame.to_parquet(folder / "a.parquet")
    frame.to_csv(folder / "b.csv", index=False)
    assert noted(in_parts, tmp_path)[0] == 2 * FRAME.to_numpy().tolist()


def test_empty_parts_do_not_stop_a_folder(tmp_path):
    pd.DataFrame().to_parquet(tmp_path / "a.parquet")
    FRAME.to_parquet(tmp_path / "b.parquet")
    assert in_parts(tmp_path) == FRAME.to_numpy().tolist()
    (tmp_path / "c.parquet").touch()
    assert noted(in_parts, tmp_path)[1].startswith("left out 1 of 3 files for having 0 bytes")
    pd.DataFrame().to_csv(tmp_path / "d.csv")
    (tmp_path / "e.csv.gz").write_bytes(gzip.compress(b""))
    assert noted(in_parts, tmp_path)[0] == FRAME.to_numpy().tolist()


def test_a_long_compressed_file_is_one_part(tmp_path):
    pd.read_csv(CASES / "boxes.csv").to_csv(path := tmp_path / "a.csv.gz")
    assert path.stat().st_size > stretches_of_text.MOST_BYTES
    assert outcome(in_parts, path) == outcome(du.read_discs, CASES / "boxes.csv") is not None


def test_pooled_images_are_noted_in_parts_too(tmp_path):
    pd.read_csv(CASES / "two_images.csv").to_parquet(tmp_path / "a.parquet")
    for path in tmp_path, CASES / "two_images.csv":
        assert "--group-by 'Image'" in noted(in_parts, path)[1]
