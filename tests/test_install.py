"""The package as users get it, away from the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from terminals import Terminal

ROOT = Path(__file__).parent.parent
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("this is no git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_it_runs_with_its_style_sheet_and_data(origin, tmp_path, monkeypatch):
    target = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", target, origin(tmp_path)], check=True)
    monkeypatch.setenv("PYTHONPATH", str(target))
    monkeypatch.chdir(tmp_path)
    assert [
        path.name for path in target.iterdir() if "." not in path.name and path.name != "bin"
    ] == ["logview"]
    where = subprocess.check_output(
        [sys.executable, "-c", "import logview.widgets as w; print(w.__file__)"]
    )
    assert where.decode().startswith(str(target))
    assert b"nginx" in subprocess.check_output([target / "bin/logview", "--list-formats"])
    with Terminal([target / "bin/logview", "--demo"]) as terminal:
        terminal.sees("checkout done")


def test_make_says_at_once_that_python_is_too_old(tmp_path):
    if not (make := shutil.which("make")):
        pytest.skip("make is absent")
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    done = subprocess.run([make, "run", "PYTHON=false"], cwd=tmp_path, capture_output=True)
    assert done.returncode and b"needs Python 3.11" in done.stderr
    assert not (tmp_path / ".venv").exists()
