"""The forks that most cases run in hide no failure, and leave nothing for the next."""

import os

import pytest

pv = None  # The inner functions run in pvpython, where this exists.


@pytest.mark.parametrize(
    ("code", "told"),
    [
        ("assert 1 > 2, 'no such luck'", "no such luck"),
        ("raise SystemExit(7)", "Exit status 7"),
        ("import os; os.kill(os.getpid(), 9)", "Exit status -9"),
        ("import atexit, os; atexit.register(os._exit, 3)", "Exit status 3"),
    ],
)
def test_a_failure_is_seen(pvpython, code, told):
    def fail(code):
        exec(code)

    with pytest.raises(AssertionError, match=told):
        pvpython(fail, code)


def test_each_script_starts_afresh_with_the_cases_variables(pvpython, tmp_path, monkeypatch):
    def look():
        import os

        print(len(pv.GetSources()), os.getcwd(), os.environ["XDG_CONFIG_HOME"], os.getenv("MARK"))
        pv.Sphere()

    expected = ["0", str(tmp_path), os.environ["XDG_CONFIG_HOME"]]
    assert pvpython(look).stdout.split() == pvpython(look).stdout.split() == [*expected, "None"]
    monkeypatch.setenv("MARK", "set")
    assert pvpython(look).stdout.split() == [*expected, "set"]
