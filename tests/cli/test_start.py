"""The command starts itself again to ask for huge pages, but never a program that it is a part of."""

import os
import sys

import pytest

from oilwedge import __main__ as process


@pytest.fixture
def restarts(monkeypatch, tmp_path):
    def run(line, name, tunables="", offered="always [madvise] never"):
        calls, setting = [], tmp_path / "enabled"
        setting.write_text(offered)
        monkeypatch.setattr(process, "_HUGE_PAGES", setting)
        monkeypatch.setattr(os, "execve", lambda _, words, variables: calls.append((words[1:], variables)))
        monkeypatch.setattr(sys, "orig_argv", ["python", *line.split(), "solve", "a.toml"])
        monkeypatch.setattr(sys, "argv", [name, "solve", "a.toml"])
        monkeypatch.setenv("GLIBC_TUNABLES", tunables)
        process._restart_with_huge_pages()
        return [(" ".join(words), variables["GLIBC_TUNABLES"]) for words, variables in calls]

    return run


@pytest.mark.parametrize(("line", "name"), [("-P -m oilwedge", "__main__.py"), ("bin/oilwedge", "bin/oilwedge")])
def test_the_arguments_and_other_tunables_are_kept(restarts, line, name):
    expected = (f"{line} solve a.toml", "glibc.malloc.check=0:glibc.malloc.hugetlb=1")
    assert restarts(line, name, "glibc.malloc.check=0") == [expected]


@pytest.mark.parametrize(("line", "name"), [("-m pdb -m oilwedge", "__main__.py"), ("study.py", "study.py")])
def test_another_program_is_not_started_again(restarts, line, name):
    assert restarts(line, name) == []


@pytest.mark.parametrize("options", [{"tunables": "glibc.malloc.hugetlb=0"}, {"offered": "[always] madvise never"}])
def test_the_choice_of_the_user_or_the_system_stands(restarts, options):
    assert restarts("-m oilwedge", "__main__.py", **options) == []
