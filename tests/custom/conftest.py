import json

import pytest
from support import event

from logview.parse.definitions import folders
from logview.parse.definitions.catalog import Catalog


@pytest.fixture(autouse=True)
def no_system_formats(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "SYSTEM", str(tmp_path / "system"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "xdg"))


@pytest.fixture
def catalog_of(tmp_path):
    """Writes the files, and gives a catalog that is told of the folder `named`."""

    def make(files=None):
        for name, content in (files or {}).items():
            path = tmp_path / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(content if isinstance(content, str) else json.dumps(content))
        named = [str(tmp_path / "named")] if (tmp_path / "named").exists() else []
        return Catalog(named, str(tmp_path / "config"))

    return make


@pytest.fixture
def drafted(catalog_of):
    """The event that a directive, record string or grok pattern makes of a line it must fit."""

    def read(text, line):
        format = catalog_of().draft(text)
        found = event(line, custom=(format,))
        assert found.format == format.name
        return found

    return read


@pytest.fixture
def described(catalog_of, tmp_path):
    """The event of a line in a log that has this descriptor beside it."""

    def read(descriptor, line, files=None):
        catalog = catalog_of({"app.log.fmt": descriptor, **(files or {})})
        formats = catalog.for_path(str(tmp_path / "app.log"))
        assert catalog.notes == []
        found = event(line, custom=formats)
        assert found.format == formats[0].name
        return found

    return read
