"""The manual says what the product does."""

import re

from support import ROOT, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_readme_shows_real_output(run):
    shown = re.search(r"```text\n(.*?)\.\.\.\n```", PAGES[0].read_text("utf-8"), re.S)[1]
    assert run("select", write("job.toml", run("init").out)).out.startswith(shown)
