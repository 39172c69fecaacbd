import discunion as du


def test_measure_reports_percolation(run):
    line = "measure ring.csv --window 0 0 6 9 --percolation"
    for flag, kind in ("", du.Rectangle), ("--torus", du.Torus):
        expected = du.percolation(du.read_discs("ring.csv"), kind(0, 0, 6, 9))
        assert run(f"{line} {flag} --json").json()["percolation"] == expected._asdict()
    rows = [row.split() for row in run(line).out.splitlines()]
    assert ["horizontal", "yes"] in rows
    assert ["vertical", "no"] in rows
    assert "--window" in run("measure ring.csv --percolation").err
