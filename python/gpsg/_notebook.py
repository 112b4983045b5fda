"""Pieces of HTML for a notebook's output."""

import html


def preformatted(text: str) -> str:
    return f"<pre>{html.escape(text)}</pre>"


def scrolling(svg: str) -> str:
    """A picture that may be wider than the cell."""
    return f'<div style="overflow-x: auto">{svg}</div>'
