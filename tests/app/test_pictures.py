"""Graphs through Graphviz, the HTML page in Chromium, and Jupyter's view."""

import os
import shutil
from xml.etree import ElementTree

import pytest

from uninterp import explore, load, parse, verify

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_dot = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


def texts_in(svg):
    return {node.text.strip() for node in ElementTree.fromstring(svg).iter() if node.tag.endswith("}text")}


@needs_dot
@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("cfg", {"graph", "node := edge(x')", "line 2 fails"}),
        ("automaton", {"P: edge(x') = é", "end of graph"}),
        ("terms", {"edge(x'₀)", "[é]"}),
    ],
)
def test_graphs(cli, write, kind, expected):
    path = write("p.up", "proc graph(x') returns (node) { node := edge(x'); } é := graph(x');\nassert(é = x');")
    assert expected <= {
        text.split(": ")[-1] if "end of" in text else text
        for text in texts_in(cli("graph", "--kind", kind, "--format", "svg", path).stdout)
    }


@needs_dot
def test_the_suffix_chooses_the_format(cli, examples, tmp_path):
    cli("graph", examples / "swap.bpl", "-o", "p.png")
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_a_term_computed_twice_is_one_node(cli, write):
    assert cli("graph", "--kind", "terms", write("p.up", "x := f(a); y := f(a);")).stdout.count("f(a₀)") == 1


def test_without_graphviz_there_is_dot_and_a_clear_message(cli, examples, tmp_path):
    assert cli("graph", examples / "swap.bpl", env={"PATH": ""}).stdout.startswith("digraph {")
    done = cli("graph", examples / "swap.bpl", "-o", "p.svg", env={"PATH": ""})
    assert (done.returncode, os.listdir(tmp_path)) == (2, [])
    assert "needs Graphviz" in done.stderr


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_stepping_through_the_page(cli, write, tmp_path):
    from playwright.sync_api import sync_playwright

    comment = "// </script><script>document.title = 'run'</script> {{steps}}"
    path = write("p.up", f"proc p(a) returns (r) {{\n  r := f(a);\n}}\ny := p(x);\nassert(y = x); {comment}\n")
    cli("verify", path, "--html", "report.html")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page, requests, errors = browser.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((tmp_path / "report.html").as_uri())
        assert page.inner_text("#answer") == "unsafe"
        assert page.inner_text("#source [aria-current]") == "y := p(x);"
        page.click("#next")
        assert page.inner_text("#source [aria-current]").strip() == "r := f(a);"
        assert "f(a) = r" in page.inner_text("#state")
        page.keyboard.press("ArrowRight")
        assert "f(x) = y" in page.inner_text("#state")
        page.click("#steps li:last-child")
        assert comment in page.inner_text("#source [aria-current]")
        assert page.is_disabled("#next")
        assert (len(requests), errors) == (1, [])
        browser.close()


def test_jupyter_shows_escaped_html(examples):
    space = explore(load(examples / "hoisting.up"))
    assert "&lt;b&gt;" in verify(parse("assert(x = y);", "<b>"))._repr_html_()
    assert space._repr_html_().count("<tr>") == len(space) + 1
    assert "{after, before, start}" in space.at(6)[0]._repr_html_()
    assert ">Line</th>" in space.query("at(_,Line)")._repr_html_()


@needs_dot
def test_a_very_long_label(cli, write):
    done = cli(
        "graph", "--format", "svg", write("p.up", f"x := f({', '.join(f'a{i}' + 'b' * 300 for i in range(90))});")
    )
    assert done.returncode == 0
    assert any(text.startswith("x := f(a0bbb") for text in texts_in(done.stdout))
