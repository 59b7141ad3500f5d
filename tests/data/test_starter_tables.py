import re

from donghai.cli import main


def test_every_template_of_the_starter_can_be_switched_on(tmp_path, capsys):
    assert main(["init", str(tmp_path)]) == 0
    config = tmp_path / "project.yaml"
    text = re.sub(
        r"(?m)^( *)# (?=(?: +\w+|blank|corrections|fill|names|samples|lengths|per_stock):)",
        r"\1",
        config.read_text("utf-8"),
    )
    config.write_text(text, "utf-8")
    in_use = re.findall(r"(?m)^[^#\n]*?(\w+\.xlsx)", text)
    assert sorted(in_use) == sorted(path.name for path in tmp_path.glob("*.xlsx"))
    assert main(["check", str(config)]) == 0
    assert "Warning" not in capsys.readouterr().err
