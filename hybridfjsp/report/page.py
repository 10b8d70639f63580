"""The report: one HTML file that loads nothing. Its answer is plain HTML, for mail programs that run no script."""

import base64
import hashlib
import re
from collections.abc import Sequence
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from hybridfjsp.choosing.gaps import premises_in_words, qualified
from hybridfjsp.models.basics.numbers import counted
from hybridfjsp.models.shop.result import Result
from hybridfjsp.report import words
from hybridfjsp.report.page_data import packed_data
from hybridfjsp.report.scene import Scene, front_scenes

_SCRIPTS = (
    "text",
    "drawing",
    "closed",
    "plan",
    "details",
    "front",
    "folding",
    "timeline",
    "days",
    "gantt",
    "bars",
    "energy",
    "table",
    "orders",
    "load",
    "assembly",
    "pools",
    "tours",
    "main",
)
_HYPHENATED = re.compile(r"(?<!\S)(?=\S{3,24}(?!\S))(\S+-\S+)")  # dates and names, if short enough for any line


def render_page(result: Result, source: Path | None = None) -> str:
    """`source` is the file that holds the result, for the commands that the page gives."""
    scenes = front_scenes(result)
    result = replace(result, front=[scene.schedule for scene in scenes])
    script = "\n".join(['"use strict";', *(_asset(f"{name}.js") for name in _SCRIPTS)])
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    page = environment.from_string(_asset("report.html")).render(
        result=result,
        source=source,
        split_at_hyphenated=_HYPHENATED.split,
        about=_about(result),
        answer=_answer(result, scenes, source) if scenes else None,
        style=_asset("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return "\n".join(map(words.printable, page.split("\n")))


def _asset(name: str) -> str:
    return files("hybridfjsp.report").joinpath("assets", name).read_text(encoding="utf-8")


def _about(result: Result) -> str:
    shop = result.instance
    counts = {"job": len(shop.jobs), "operation": shop.operation_count, "machine": len(shop.machines)}
    size = ", ".join(counted(count, noun) for noun, count in counts.items())
    method = "" if result.method == "unknown" else f" found by {result.method}"
    seconds = f" in {result.stats['seconds']:.1f} s" if "seconds" in result.stats else ""
    complete = qualified(result, ", proven complete") if result.status == "optimal" and len(result.front) > 1 else ""
    return f"{size} · {counted(len(result.front), 'schedule')}{method}{seconds}{complete}"


def _answer(result: Result, scenes: Sequence[Scene], source: Path | None) -> dict[str, Any]:
    scene = scenes[result.recommended_index or 0]
    return {
        "headline": words.figures_in_words(scene),
        "verdict": words.verdict(result, scene),
        "premises": " ".join(premises_in_words(result)),
        "axes": [axis.name for axis in words.front_axes(result)],
        "data": packed_data(result, scenes, source or Path("result.json")),
    }
