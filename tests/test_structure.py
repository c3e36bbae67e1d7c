"""Imports run one way, the public names are few, and the docs match the code."""

import ast
import re
import runpy
from pathlib import Path

import pytest

import mmsim

ROOT = Path(__file__).parents[1]
# A module may import only from earlier rows.
LAYERS = [
    {"_errors", "_version", "_files", "_lattice", "_drop"},
    {"_schema", "_footprint"},
    {"_scenario"},
    {"_analytic", "_engine", "_sinr", "_readers"},
    {"_stats"},
    {"_experiment", "_compare"},
    {"_results"},
    {"_report"},
    {"_run"},
    {"_calibration", "_paper"},
    {"_cli"},
    {"__init__", "__main__"},
]


def test_imports_run_one_way():
    row = {name: number for number, names in enumerate(LAYERS) for name in names}
    backwards = []
    for path in (ROOT / "mmsim").rglob("*.py"):
        own = path.relative_to(ROOT / "mmsim").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "mmsim":
                used = node.module.split(".")[1:2] or [alias.name for alias in node.names]
                backwards += [(path.name, n) for n in used if n != own and row[n] >= row[own]]
    assert backwards == []


@pytest.mark.parametrize("name", mmsim.__all__)
def test_a_public_name_resolves_and_is_documented(name):
    assert getattr(mmsim, name).__doc__
    assert f"mmsim.{name}" in (ROOT / "docs" / "python.md").read_text("utf-8")


def test_the_page_of_keys_is_current():
    script = runpy.run_path(ROOT / "scripts" / "make_reference.py")
    assert script["PAGE"].read_text("utf-8") == script["page"]()


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+)[#)]", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
