import json
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

from discunion.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line in a new folder that holds ring.csv: three discs around one hole."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DISCUNION_TRACEBACK", raising=False)
    Path("ring.csv").write_text("x,y,radius,label\n0,0,2,=1+1\n4,0,2.1,b\n2,3.5,2.1,c\n")
    return lambda line: Outcome(main(shlex.split(line)), *capsys.readouterr())
