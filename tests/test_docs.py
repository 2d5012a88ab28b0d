"""The docs run. A code block whose first line is a comment with a file name becomes that file."""

import doctest
import os
import re
import shutil
import subprocess
import sys

import pytest
from places import ROOT

from uninterp.engine.workbench.queries import vocabulary

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNABLE = [page for page in PAGES if re.search("```(console|pycon)", page.read_text(encoding="utf-8"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def shell(command):
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "PYTHONUTF8": "1"}
    return subprocess.run(command, shell=True, capture_output=True, encoding="utf-8", env=environment).stdout


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, text in blocks(page):
        if named := re.match(r"(?://|%) (\w+\.(?:up|lp))\n", text):
            (tmp_path / named[1]).write_text(text, encoding="utf-8")
        for transcript in text.split("$ ")[1:] if language == "console" else ():
            command, _, expected = transcript.partition("\n")
            assert shell(command).rstrip() == expected.rstrip(), command
    session = "\n".join(text for language, text in blocks(page) if language == "pycon")
    test = doctest.DocTestParser().get_doctest(session, {}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_query_predicate_is_documented():
    text = (ROOT / "docs" / "queries.md").read_text(encoding="utf-8")
    documented = {(name, arguments.count(",") + 1) for name, arguments in re.findall(r"`(\w+)\(([\w, ]+)\)`", text)}
    assert vocabulary() <= documented


def test_the_notebook_runs(tmp_path):
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [cell.outputs[-1].data for cell in notebook.cells if cell.cell_type == "code"]
    assert all({"text/html", "image/svg+xml"} & data.keys() or not shutil.which("dot") for data in shown)
