import pytest

from logview.sources.names import histories, live_name


@pytest.mark.parametrize(
    "name",
    [
        "app.log.2.gz",
        "app.1.log",
        "app-2024-06-01.log",
        "app_20240601.log.zst",
        "app.2024-06-01.3.log",
        "app-2024-06-01T10-00-00.000.log",
        "app.old.log",
    ],
)
def test_a_rotation_may_be_marked_before_the_extension(name):
    assert live_name(f"logs/{name}") == "logs/app.log"


@pytest.mark.parametrize(
    "name", ["10.0.0.5.log", "app-1.2.log", "app-1.log", "2024-06-01.log", "a.1/log"]
)
def test_other_numbers_in_a_name_are_no_rotation(name):
    assert live_name(f"logs/{name}") == f"logs/{name}"


def test_a_history_runs_from_the_oldest_to_the_live_file():
    names = ["app-2024-05-31.log.gz", "app-2024-06-01.log", "app.10.log", "app.2.log", "app.log"]
    assert histories(sorted(names, reverse=True), following=True) == [names]


def test_numbered_files_without_a_live_one_are_logs_of_their_own():
    names = ["worker.1.log", "worker.2.log"]
    assert histories(names, following=False) == [[name] for name in names]
