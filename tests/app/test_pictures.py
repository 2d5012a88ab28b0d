"""Graphs through Graphviz, the HTML page in Chromium, and Jupyter's view."""

import os
import re
import shutil
from xml.etree import ElementTree

import pytest

from uninterp import explore, graph, html, load, parse, verify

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


@pytest.fixture
def opened(tmp_path):
    """Shows a page in a browser, and checks afterwards that it fetched nothing and had no error."""
    from playwright.sync_api import sync_playwright

    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page, requests, errors = browser.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))

        def show(text):
            (tmp_path / "report.html").write_text(text, encoding="utf-8")
            page.goto((tmp_path / "report.html").as_uri())
            return page

        yield show
        assert (set(requests), errors) == ({(tmp_path / "report.html").as_uri()}, [])
        browser.close()


def test_stepping_through_the_page(opened, examples):
    comment = "// </script><script>document.title = 'run'</script> {{checks}}"
    text = (
        f"proc p(a) returns (r) {{\n  r := f(a);\n}}\ny := p(x);\nz := g(x);\nassert(y = x); {comment}\nassert(z = x);"
    )
    page = opened(html(parse(text)))
    assert page.inner_text("#answer") == "unsafe"
    assert comment in page.inner_text("#source .fails[aria-current]")
    assert page.is_disabled("#next")
    assert "1 step that the failure does not depend on" in page.inner_text("#steps")
    assert "f = e1" in page.text_content("#picture")
    page.keyboard.press("Home")
    assert page.inner_text("#source [aria-current]") == "y := p(x);"
    page.click("#next")
    assert "f(a) = r" in page.inner_text("#state")
    assert page.inner_text("#variables .changed").split() == ["r", "e1"]
    page.keyboard.press("ArrowRight")
    assert "f(x) = y" in page.inner_text("#state")
    page.keyboard.press("a")
    assert "z := g(x)" in page.inner_text("#steps")
    page.keyboard.press("]")
    assert page.inner_text("#source .fails") == "assert(z = x);"
    assert "g(x₀)" in page.inner_text("#why")

    page = opened(html(load(examples / "heaps" / "drop_second.up")))
    assert "c1 (freed)" in page.text_content("#picture")
    page.keyboard.press("Home")
    assert "freed" not in page.text_content("#picture")

    page = opened(html(load(examples / "two_pointers.up"), "coherence"))
    assert "memoizing" in page.inner_text("#remarks")
    assert opened(html(parse("x := y;"))).is_hidden("#witness")


def boxes(picture):
    return re.findall(r'^ *s\d+ \[label="(.*?)\\l', picture.dot, re.MULTILINE)


def test_ways_to_keep_the_automaton_readable(examples):
    program = load(examples / "list_search.up")
    assert [box.partition(": ")[2] for box in boxes(graph(program, lines=[7]))] == ["line 7"] * 3
    assert boxes(graph(program, where='final(S), eq(S, "found", "yes")')) == ["20: end"]
    assert "line 7 (3 states)" in boxes(graph(program, collapse=True))
    many = parse("\n".join(f"if (P{i}()) {{ x := f(x); }}" for i in range(6)))
    assert len(boxes(graph(many, "automaton"))) == 7 < len(boxes(graph(many, collapse=False)))


def test_long_terms_are_told_apart():
    text = "a := first_long_name(x); b := other_long_name(x); y := wrapping_function(a); z := wrapping_function(b);"
    labels = re.findall(r'^ *t\d+ \[label="(.*?)(?:\\n|")', graph(parse(text + "w := h(y, z);"), "terms").dot, re.M)
    assert len(set(labels)) == len(labels)
    assert "h(#1, #2)" in labels


@needs_dot
def test_the_heap_at_each_step(examples):
    texts = texts_in(graph(load(examples / "heaps" / "drop_second.up"), "heap")._repr_svg_())
    assert {"line 7: free(next(first))", "c1 (freed)", "next", "head, node"} <= texts


def test_jupyter_shows_escaped_html(examples):
    space = explore(load(examples / "hoisting.up"))
    assert "&lt;b&gt;" in verify(parse("assert(x = y);", "<b>"))._repr_html_()
    assert space._repr_html_().count("<tr>") == len(space) + 1
    assert "{after, before, start}" in space.at(6)[0]._repr_html_()
    assert "x &lt; y" in parse("skip; // x < y")._repr_html_()
    assert "All 2 steps" in verify(parse("z := g(x); assert(x = y);")).counterexample._repr_html_()
    assert ">Line</th>" in space.query("at(_,Line)")._repr_html_()


@needs_dot
def test_a_very_long_label(cli, write):
    done = cli(
        "graph", "--format", "svg", write("p.up", f"x := f({', '.join(f'a{i}' + 'b' * 300 for i in range(90))});")
    )
    assert done.returncode == 0
    assert any(text.startswith("x := f(a0bbb") for text in texts_in(done.stdout))
