"""The manual's commands run and print what it shows, and its links lead somewhere."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").rglob("*.md"))]
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e-?\d+)?")
# Each block, with the name under which the text before it says to save it.
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def is_alike(shown, printed):
    """Whether two lines differ at most in digits that depend on the processor."""
    numbers = [list(map(float, NUMBER.findall(line))) for line in (shown, printed)]
    has_same_words = NUMBER.sub("#", shown) == NUMBER.sub("#", printed)
    return has_same_words and numbers[0] == pytest.approx(numbers[1], rel=1e-8, abs=1e-10)


@pytest.fixture
def clone(tmp_path):
    for folder in ["examples", "parfiles"]:
        (tmp_path / folder).symlink_to(REPOSITORY / folder)
    return tmp_path


@pytest.mark.parametrize("name", ["fluid", "metric", "binary"])
def test_a_tutorial_runs_as_it_is_written(clone, isobh_binary, name):
    page = (REPOSITORY / f"docs/tutorials/{name}.md").read_text()
    path = [str(isobh_binary.parent), str(Path(sys.executable).parent), os.environ["PATH"]]
    environment = os.environ | {"PATH": os.pathsep.join(path)}
    printed = []
    for file, language, text in BLOCK.findall(page):
        if language == "toml":
            (clone / file).write_text(text)
        elif language == "sh":
            # The packages and the C library are there already, and the toolkit is not.
            script = re.sub(r"(?m)^(pip|cactus_sim) .*", "", text)
            script = script.replace(
                "evolve.py", f"evolve.py --library '{isobh_binary.parent}/deps'"
            )
            output = subprocess.check_output(["sh", "-ec", script], cwd=clone, env=environment)
            printed = output.decode().splitlines()
        else:
            for shown in filter(None, text.replace("…", "").splitlines()):
                assert any(is_alike(shown, line) for line in printed), (shown, printed)

    figures = re.findall(r"\(\.\./images/(.*?)\)", page)
    assert figures and all((clone / figure).stat().st_size > 10_000 for figure in figures)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_of_a_page_runs(clone, page):
    blocks = BLOCK.findall((REPOSITORY / page).read_text())
    program = "".join(text for _, language, text in blocks if language == "python")
    assert b"pass\n" in subprocess.check_output([sys.executable, "-c", program], cwd=clone)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", page.read_text()))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_has_its_file_and_heading_and_the_readme_lists_every_page():
    listed = {PAGES[0]}
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = (page.parent / path).resolve() if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (
                page,
                path,
                anchor,
            )
            listed |= {target} if page == PAGES[0] else set()
    assert set(PAGES) <= listed
