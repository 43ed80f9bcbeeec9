"""One self-contained HTML page: a sortable table of the results, and each fault drawn on both sides."""

from __future__ import annotations

from base64 import b64encode
from hashlib import sha256
from html import escape
from importlib.resources import files

from ..result import Fault, Result
from . import text
from .document import Document, Item
from .drawing import draw
from .places import introduce, lines_of
from .words import printable

RANKS = {"error": 0, "not_equivalent": 1, "undecided": 2, "equivalent": 3}
MOST_PAGE_STATEMENTS = 200


def render(document: Document) -> str:
    style, script = (files(__package__).joinpath(name).read_text("utf-8") for name in ("page.css", "page.js"))
    allowed = b64encode(sha256(script.encode()).digest()).decode()
    alone = len(document.items) == 1
    items = sorted(enumerate(document.items), key=lambda entry: RANKS[entry[1].grade])
    detailed = {number: item for number, item in items if alone or item.grade != "equivalent"}
    rows = "\n".join(_row(number, item, number in detailed) for number, item in items)
    heads = "".join(f"<th><button>{name}</button></th>" for name in ("name", "result", "detail", "seconds"))
    table = f'<table id="results"><thead><tr>{heads}</tr></thead><tbody>\n{rows}\n</tbody></table>'
    sections = "\n".join(_section(number, item, alone) for number, item in detailed.items())
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{allowed}'">
<title>qcheck: {document.title}</title>
<style>{style}</style>
</head>
<body>
<h1><span class="badge {document.grade}">{document.title}</span> {escape(document.summary)}</h1>
<div class="scroll">{"" if alone else table}</div>
{sections}
<script>{script}</script>
</body>
</html>
"""


def fragment(document: Document) -> str:
    """For a notebook's cell: no script, and styles that reach nothing outside it."""
    style = files(__package__).joinpath("page.css").read_text("utf-8").replace(":root", "&").replace("\nbody", "\n&")
    result = document.items[0].result
    if result is not None and len(document.items) == 1:
        body = _result(result, alone=True, keywords=True)
    else:
        body = f"<details><summary>Report</summary><pre>{escape(document.text)}</pre></details>"
    heading = f'<p><b class="badge {document.grade}">{document.title}</b> {escape(document.summary)}</p>'
    return (  # the last two classes keep MathJax from reading a physical qubit's $ as a formula
        f"<style>.qcheck-report {{{style} & {{ margin: 0; padding: .25rem 1rem; }} }}</style>"
        f'<div class="qcheck-report tex2jax_ignore mathjax_ignore">{heading}{body}</div>'
    )


def _safe(words: str) -> str:
    return escape(printable(words))


def _row(number: int, item: Item, linked: bool) -> str:
    name = f'<a href="#item-{number}">{escape(item.name)}</a>' if linked else escape(item.name)
    badge = f'<span class="badge {item.grade}">{item.label}</span>'
    return (
        f'<tr><td>{name}</td><td data-key="{RANKS[item.grade]} {item.label}">{badge}</td>'
        f'<td>{escape(item.summary)}</td><td data-number="{item.seconds}">{item.seconds:.3f}</td></tr>'
    )


def _section(number: int, item: Item, alone: bool) -> str:
    heading = "" if alone else f'<h2><span class="badge {item.grade}">{item.label}</span> {escape(item.name)}</h2>'
    body = f"<pre>{escape(item.body)}</pre>" if item.result is None else _result(item.result, alone)
    return f'<section id="item-{number}">{heading}{body}</section>'


def _result(result: Result, alone: bool, keywords: bool = False) -> str:
    parts = [] if alone else [f"<p>{_safe(f'{result.original} and {result.candidate} {text.claim(result)}.')}</p>"]
    parts += [f"<p>{_safe(line)}</p>" for line in text.assumed(result)]
    parts += [f"<pre>{_safe(line)}</pre>" for line in text.layout_lines(result)]
    for number, fault in enumerate(result.faults):
        sides = "".join(_side(side) for side in (fault.original, fault) if side is not None)
        opening, sides = _safe(introduce(result, number)), f'<div class="sides">{sides}</div>'
        folded = f"<details><summary>{opening}</summary>{sides}</details>"
        parts.append(folded if number else f"<p>{opening}</p>{sides}")
    parts += [f"<p>{_safe(line)}</p>" for line in text.findings(result, keywords)]
    details = "\n".join(map(_safe, text.details(result)))
    parts.append(
        f"<details{' open' if result and not keywords else ''}><summary>Details</summary><pre>{details}</pre></details>"
    )
    return "\n".join(parts)


def _side(place: Fault) -> str:
    shown = place.statements[:MOST_PAGE_STATEMENTS]
    lines = [f'<span class="dim">{line:5} </span>{_safe(source.strip())}' for line, source in shown]
    if len(place.statements) > len(shown):
        lines.append(f'<span class="dim">and {len(place.statements) - len(shown):,} more</span>')
    listing = "\n".join(lines) or '<span class="dim">no gate here</span>'
    return (
        f'<figure><figcaption>{_safe(place.file)} <span class="dim">{lines_of(place)}</span></figcaption>'
        f'<div class="scroll">{draw(place)}</div><pre>{listing}</pre></figure>'
    )
