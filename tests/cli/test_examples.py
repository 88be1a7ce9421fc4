import pytest

import twin
from tests.data import SCENARIOS


@pytest.mark.parametrize("original", sorted(SCENARIOS.glob("*.yaml")), ids=lambda path: path.stem)
def test_an_example_is_copied_as_it_is(original, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written = twin.init(example=original.stem)
    assert written.path.name == original.name
    assert written.path.read_bytes() == original.read_bytes()


def test_an_unknown_example_gets_the_names(tmp_path):
    with pytest.raises(twin.InputError, match="robotic-cell"):
        twin.init(tmp_path / "line.yaml", example="../pyproject")
