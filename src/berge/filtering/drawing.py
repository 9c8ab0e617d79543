"""Pictures of an incidence graph: SVG that needs nothing else, and DOT for Graphviz."""

from html import escape
from itertools import pairwise

from berge.core.errors import ModelError
from berge.core.variables import Variable
from berge.filtering.incidence import Decomposition
from berge.functions.table import Table
from berge.structure.layout import layout

Node = Variable | Table

_MOST_NODES = 1000
_LONGEST_LABEL = 14
_FILLS = {"variable": "#cfe3f7", "auxiliary": "#fdf0cf", "table": "#3d4852"}
_INK, _LINK, _CYCLE = "#22292f", "#9aa5b1", "#d7263d"
_MARGIN, _LEGEND = 50, 34


def dot(decomposition: Decomposition) -> str:
    """The incidence graph in Graphviz's language."""
    graph = _Graph(decomposition)
    lines = ["graph incidence {", '  node [fontname="sans-serif", style=filled];']
    for number, (name, kind) in enumerate(zip(graph.names, graph.kinds, strict=True)):
        label = name.replace("\\", "\\\\").replace('"', '\\"')
        shape = "shape=box, fontcolor=white" if kind == "table" else "shape=ellipse"
        lines.append(f'  n{number} [label="{label}", {shape}, fillcolor="{_FILLS[kind]}"];')
    for a, b in graph.links:
        style = f' [color="{_CYCLE}", penwidth=3]' if (a, b) in graph.cycle else ""
        lines.append(f"  n{a} -- n{b}{style};")
    return "\n".join([*lines, "}", ""])


def svg(decomposition: Decomposition) -> str:
    """The incidence graph, laid out. Each node shows its full name when pointed at."""
    graph = _Graph(decomposition)
    if len(graph.names) > _MOST_NODES:
        raise ModelError(
            f"the incidence graph has {len(graph.names):,} nodes, and an SVG holds at most "
            f"{_MOST_NODES:,}; draw one function, or write DOT"
        )
    scale = max(52, 1.4 * max(map(_width, graph.labels), default=0))
    points = layout(len(graph.names), graph.links) * scale + (_MARGIN + scale / 4, _MARGIN)
    width, height = points.max(axis=0, initial=0) + _MARGIN + (scale / 4, _LEGEND)
    width = max(width, 440)

    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" font-family="sans-serif" font-size="11">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for a, b in sorted(graph.links, key=graph.cycle.__contains__):
        (x1, y1), (x2, y2) = points[a], points[b]
        lines.append(_line(x1, y1, x2, y2, in_cycle=(a, b) in graph.cycle))
    for (x, y), name, label, kind in zip(
        points, graph.names, graph.labels, graph.kinds, strict=True
    ):
        lines.append(f"<g><title>{escape(name)}</title>{_node(x, y, label, kind)}</g>")

    x, y = 26.0, height - 20
    for kind in _FILLS:
        lines += [_node(x, y, "", kind), _text(x + 18, y, kind, "start")]
        x += 100
    if graph.cycle:
        lines += [_line(x - 12, y, x + 12, y, in_cycle=True), _text(x + 18, y, "a cycle", "start")]
    return "\n".join([*lines, "</svg>", ""])


class _Graph:
    """The nodes by number: variables, auxiliaries, then tables."""

    def __init__(self, decomposition: Decomposition) -> None:
        groups = decomposition.scope, decomposition.auxiliaries, decomposition.tables
        nodes: list[Node] = [node for group in groups for node in group]
        numbers = {node: number for number, node in enumerate(nodes)}
        self.kinds = [kind for kind, group in zip(_FILLS, groups, strict=True) for _ in group]
        self.names = [_printable(decomposition.names[node]) for node in nodes]
        self.labels = [_label(node) for node in nodes]
        self.links = [(numbers[x], numbers[t]) for t in decomposition.tables for x in t.scope]
        ring = [numbers[node] for node in decomposition.cycle or ()]
        self.cycle = {(min(pair), max(pair)) for pair in pairwise(ring + ring[:1])}


def _printable(name: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in name)


def _label(node: Node) -> str:
    name = _printable(node.name) if isinstance(node, Variable) else ""
    return name if len(name) <= _LONGEST_LABEL else "…" + name[1 - _LONGEST_LABEL :]


def _width(label: str) -> float:
    return max(22, 12 + 6.4 * len(label))


def _node(x: float, y: float, label: str, kind: str) -> str:
    width, height, radius = (12, 12, 1) if kind == "table" else (_width(label), 22, 11)
    dashes = ' stroke-dasharray="3 2"' if kind == "auxiliary" else ""
    return (
        f'<rect x="{x - width / 2:.1f}" y="{y - height / 2:.1f}" width="{width:.1f}" '
        f'height="{height}" rx="{radius}" fill="{_FILLS[kind]}" stroke="{_INK}"{dashes}/>'
    ) + (_text(x, y, label, "middle") if label else "")


def _text(x: float, y: float, text: str, anchor: str) -> str:
    place = f'x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{_INK}">{escape(text)}</text>'


def _line(x1: float, y1: float, x2: float, y2: float, in_cycle: bool) -> str:
    colour, width = (_CYCLE, 3) if in_cycle else (_LINK, 1.3)
    ends = f'x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}"'
    return f'<line {ends} stroke="{colour}" stroke-width="{width}"/>'
