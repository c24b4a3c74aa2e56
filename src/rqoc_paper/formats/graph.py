"""Drawing a graph of rules without a browser script or Graphviz."""

import functools
from statistics import fmean

Edges = set[tuple[str, str]]

_FONT, _BOX = 'font-size="12" font-family="sans-serif"', 'rx="4" fill="#e3f0f8" stroke="#0072B2"'
_WIDTH, _HEIGHT, _COLUMN, _ROW = 150, 22, 190, 32


def without_shortcuts(edges: Edges) -> Edges:
    """Without the edges that a longer path implies."""

    @functools.cache
    def below(node: str) -> frozenset[str]:
        return frozenset(each for a, b in edges if a == node for each in (b, *below(b)))

    return {(a, b) for a, b in edges if not any(b in below(other) for other in below(a))}


def as_mermaid(edges: Edges) -> str:
    return "flowchart LR\n" + "".join(f"    {a} --> {b}\n" for a, b in sorted(edges))


def as_svg(edges: Edges) -> str:
    places = _places(edges)
    parts = []
    for a, b in sorted(edges):
        (x1, y1), (x2, y2) = places[a], places[b]
        x1, y1, y2 = x1 + _WIDTH, y1 + _HEIGHT // 2, y2 + _HEIGHT // 2
        parts.append(
            f'<path d="M{x1} {y1}C{x2 - 15} {y1} {x1 + 15} {y2} {x2} {y2}" fill="none" stroke="#888"/>'
        )
    for name, (x, y) in places.items():
        parts.append(f'<rect x="{x}" y="{y}" width="{_WIDTH}" height="{_HEIGHT}" {_BOX}/>')
        parts.append(f'<text x="{x + _WIDTH // 2}" y="{y + 15}" text-anchor="middle">{name}</text>')
    width, height = (
        max(place[k] for place in places.values()) + size + 2 for k, size in enumerate((_WIDTH, _HEIGHT))
    )
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" {_FONT}>'
    return "\n".join([head, *parts, "</svg>\n"])


def _places(edges: Edges) -> dict[str, tuple[int, int]]:
    """Each rule as late as it can be, and level with what it feeds, so that edges stay short."""

    def fed(node: str) -> list[str]:
        return [b for a, b in sorted(edges) if a == node]

    @functools.cache
    def depth(node: str) -> int:
        return max((1 + depth(each) for each in fed(node)), default=0)

    nodes = sorted({node for edge in edges for node in edge})
    columns = [[node for node in nodes if depth(node) == k] for k in range(1 + max(map(depth, nodes)))]
    tallest = max(map(len, columns))
    places: dict[str, tuple[int, int]] = {}
    for k, column in enumerate(columns):
        column.sort(key=lambda node: fmean([places[each][1] for each in fed(node)] or [0]))
        for row, node in enumerate(column):
            places[node] = (
                1 + (len(columns) - 1 - k) * _COLUMN,
                round(_ROW * (row + 0.5) * tallest / len(column)) - 14,
            )
    return places
