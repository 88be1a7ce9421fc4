import pytest

from twin.model.errors import InputError
from twin.model.table_options import TableOptions
from twin.readers import read_scenario


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file of the given name."""

    def read(content, name="line.yaml", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode("utf-8"))
        return read_scenario(path, TableOptions(**options))

    return read


@pytest.fixture
def refusal(read):
    """The error for such a file, which always names a file, a cause and a remedy."""

    def refusal(content, name="line.yaml", **options):
        with pytest.raises(InputError) as caught:
            read(content, name, **options)
        error = caught.value
        assert error.file and error.cause and error.remedy
        return error

    return refusal
