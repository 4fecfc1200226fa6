"""HTML tables and sections. Every text is escaped here, on its way into a cell."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple


class Row(NamedTuple):
    texts: Sequence[str]  # the first cells, set to the left
    numbers: Sequence[str]  # the rest, set to the right
    attributes: Mapping[str, str] = {}


def table(head: Row, rows: Sequence[Row]) -> str:
    """Nothing, if there are no rows."""
    if not rows:
        return ""
    body = [_row(row, "td") for row in rows]
    return "\n".join([f"<table><thead>{_row(head, 'th')}</thead><tbody>", *body, "</tbody></table>"])


def bullets(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f"<ul>{items}</ul>"


def folded(summary: str, html: str) -> str:
    """Nothing, if there is nothing to fold away."""
    return f"<details><summary>{escape(summary)}</summary>{html}</details>" if html else ""


def section(heading: str, *html: str) -> str:
    return f"<section><h2>{escape(heading)}</h2>{''.join(html)}</section>"


def _row(row: Row, tag: str) -> str:
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in row.attributes.items())
    cells = [f"<{tag}>{escape(text)}</{tag}>" for text in row.texts]
    cells += [f'<{tag} class="number">{escape(text)}</{tag}>' for text in row.numbers]
    return f"<tr{attributes}>{''.join(cells)}</tr>"
