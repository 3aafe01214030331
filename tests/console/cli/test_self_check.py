import sys

from console.cli import main, self_check


def test_every_part_works_and_no_store_is_touched(qapp, home, capsys):
    assert main(["self-check"]) == 0
    *parts, last = capsys.readouterr().out.splitlines()
    assert [line.partition("  ")[0] for line in parts] == list(self_check.PARTS)
    assert last == "Every part works."
    assert list(home.iterdir()) == []


def test_a_part_that_cannot_load_is_named_and_the_rest_are_tried(monkeypatch, capsys):
    monkeypatch.setattr(self_check, "PARTS", {part: self_check.PARTS[part] for part in ("Time zones", "Workbook")})
    monkeypatch.setitem(sys.modules, "tzdata", None)
    assert main(["self-check"]) == 1
    out, err = capsys.readouterr()
    assert out == "Time zones         FAILED\nWorkbook           wrote one and read it back\n"
    assert "Time zones: ModuleNotFoundError" in err


def test_a_guide_without_its_pictures_fails(tmp_path, monkeypatch, capsys):
    (tmp_path / "guide.md").write_text("![The Board](images/board.png)")
    monkeypatch.setattr(self_check, "PARTS", {"Guide": self_check.PARTS["Guide"]})
    monkeypatch.setattr("services.manual.manual_folder", lambda: tmp_path)
    assert main(["self-check"]) == 1
    assert "board.png" in capsys.readouterr().err
