import csv
import io

import pytest

from tests.casework.facts.support import MODEL


@pytest.fixture
def preview(offline_cli, tmp_path):
    """Runs `forewarn preview` on text, bytes or a path, under the tests' model. The result also has `rows`."""
    (tmp_path / "model.toml").write_text(MODEL)

    def run(content, *options, kind="contacts", code=0, model=True):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / "file"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        against = ["--model", tmp_path / "model.toml"] if model else []
        result = offline_cli("preview", path, "--kind", kind, *against, *options, code=code)
        return Previewed(result.out, result.err)

    return run


class Previewed:
    def __init__(self, out, err):
        self.out, self.err = out, err
        self.rows = list(csv.DictReader(io.StringIO(out)))

    def column(self, name):
        return [row[name] for row in self.rows]
