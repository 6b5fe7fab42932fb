"""The parts of the command line for Windows that any system can run."""

import errno
import io
import sys
from unittest.mock import Mock

import pytest
from structures import command

from cadlink import cli
from cadlink.cli import drop, windows


def test_only_stars_and_question_marks_are_wild(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OS", "Windows_NT")
    for name in ("a1.dxf", "a[1].dxf", "a[1]b.dxf"):
        (tmp_path / name).touch()
    typed = ["a[1].dxf", "%OS%.dxf", "$OS.dxf", "~$a.xlsx", "TITLE 50%%", "COMBINATION U = 1.35*G", ""]
    assert list(windows.expanded(typed)) == typed
    assert list(windows.expanded(["a[1]*.dxf", "a?.dxf"])) == ["a[1].dxf", "a[1]b.dxf", "a1.dxf"]


def test_what_a_code_page_lacks_is_spelt():
    stream = io.TextIOWrapper(io.BytesIO(), "cp850")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "platform", "any")
        windows.prepare(stream)
    stream.write("Ação −3 kN·m, γM0 ≤ Σλ, cm⁴… Dvořák 梁")
    stream.seek(0)
    assert stream.read() == "Ação -3 kN·m, gammaM0 <= Sigmalambda, cm4... Dvorák ?"


def test_the_icon_speaks_the_desktops_language(monkeypatch):
    monkeypatch.setattr(drop, "desktop_language", lambda: "pt")
    done = command("drop", "mapa.xlsx")
    assert done.exit_code == 1 and "mapa.xlsx não é um desenho" in done.output


def test_a_drive_that_fails_gives_no_traceback(monkeypatch, capsys):
    def failing(*_, **__):
        raise OSError(errno.EINVAL, "The network name is no longer available", "a.dxf")

    monkeypatch.delenv("CADLINK_DEBUG")
    monkeypatch.setattr(cli, "app", failing)
    monkeypatch.setattr(cli, "gc", Mock())
    monkeypatch.setattr(cli.sys, "unraisablehook", cli.sys.unraisablehook)
    with pytest.raises(SystemExit, match="1"):
        cli.main()
    assert "a.dxf cannot be read (The network name is no longer available)" in capsys.readouterr().err
