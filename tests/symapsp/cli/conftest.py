from pathlib import Path

import pytest

FILES = {
    "roads.csv": "from,to,km,minutes\nUlm,Aalen,7,50\nAalen,Hof,20,9\nUlm,Hof,30,1\n",
    "cycle.txt": "1 2 1\n2 3 -3\n3 1 1\n",
    "negative.txt": "1 2 5\n2 3 -3\n1 3 4\n-1 1 1\n",
    "floats.txt": "1 2 0.5\n2 3 0.25\n",
    "line.toml": '[params]\nk = 2\n[fields]\nx = "2**k"\n[[edge]]\nwhen = "v.x == u.x + 1"\n'
    "weight = 3\n",
    "shift.bench": "INPUT(go)\nOUTPUT(b)\na = DFF(go)\nb = DFF(a)\n",
}


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    """A scratch folder with some small graphs, as the working directory."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    return tmp_path
