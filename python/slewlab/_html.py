"""HTML for results in a notebook. All text is escaped, and a figure is an image, so none of it can execute."""

import base64
from collections.abc import Iterable, Sequence
from html import escape


def heading(text: str) -> str:
    return f'<p style="font-weight:600">{escape(text)}</p>'


def note(text: str) -> str:
    return f'<p style="opacity:0.7">{escape(text)}</p>'


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        style = "text-align:left" + (";white-space:nowrap" if tag == "td" else "")
        return "<tr>" + "".join(f'<{tag} style="{style}">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"

    return (
        f"<table><thead>{row('th', head)}</thead><tbody>{''.join(row('td', cells) for cells in rows)}</tbody></table>"
    )


def figures(all_svg: Iterable[str]) -> str:
    def image(svg: str) -> str:
        source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
        return f'<img alt="A plot of the run" style="width:100%;max-width:520px" src="{source}">'

    grid = "display:grid;grid-template-columns:repeat(auto-fill,minmax(min(340px,100%),1fr));gap:8px"
    return f'<div style="{grid}">{"".join(map(image, all_svg))}</div>'
