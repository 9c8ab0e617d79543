"""Pictures of an automaton: Graphviz text, and an SVG laid out here."""

import html
from collections import defaultdict
from collections.abc import Iterator, Sequence

from berge.automata.graph import Graph
from berge.automata.names import name_of
from berge.core.costs import Exact, plain
from berge.core.variables import Value

MOST_LEGIBLE = 40
"""Notebooks draw automata of up to this many states."""

_RADIUS, _LETTER, _LEVEL, _MARGIN = 16, 7.3, 22, 14  # pixels


def dot(graph: Graph, symbols: Sequence[Value]) -> str:
    def quoted(text: str) -> str:
        escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        return f'"{escaped}"'

    lines = ["digraph automaton {", "  rankdir=LR;"]
    for state in range(len(graph.moves)):
        shape = "doublecircle" if state in graph.ends else "circle"
        label = quoted(_priced(str(state), graph.ends.get(state, 0)))
        lines.append(f"  {state} [shape={shape}, label={label}];")
    for state, cost in graph.starts.items():
        lines.append(f"  start{state} [shape=point];")
        lines.append(f"  start{state} -> {state} [label={quoted(_priced('', cost))}];")
    for (source, target), text in _edges(graph, symbols).items():
        lines.append(f"  {source} -> {target} [label={quoted(text)}];")
    return "\n".join([*lines, "}\n"])


def svg(graph: Graph, symbols: Sequence[Value]) -> str:
    """The states in a row. Other arcs than those to the next state run above if they go forwards
    and below if they go back, each in a lane of its own, so that no label hides another."""
    place = {state: index for index, state in enumerate(_depth_first(graph))}
    edges = {(place[p], place[q]): text for (p, q), text in _edges(graph, symbols).items()}
    pitch = 2 * _RADIUS + 36 + _LETTER * max(map(len, edges.values()), default=0)
    left = _MARGIN + max(_RADIUS + 40, pitch / 2)
    shapes = [_state(graph, state, left + pitch * index) for state, index in place.items()]
    lanes = _lanes([(p, q) for p, q in edges if q != p + 1])
    for (p, q), text in edges.items():
        shapes.append(_arrow(left + pitch * p, left + pitch * q, lanes.get((p, q), 0), text))
    top = _height(max([0, *lanes.values()])) + 2 * _MARGIN
    height = top + _height(-min([0, *lanes.values()])) + 2 * _MARGIN
    width = left + pitch * (max(1, len(place)) - 0.5) + _MARGIN
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height}" '
            f'viewBox="0 {-top} {width:.0f} {height}" font-family="monospace" font-size="12" '
            'text-anchor="middle">',
            '<marker id="berge-tip" markerWidth="8" markerHeight="8" refX="8" refY="4" '
            'orient="auto"><path d="M0 1L8 4L0 7z" fill="#456"/></marker>',
            f'<rect y="{-top}" width="{width:.0f}" height="{height}" fill="white"/>',
            *shapes,
            "</svg>\n",
        ]
    )


def _priced(text: str, cost: Exact) -> str:
    return f"{text}:{plain(cost)}" if cost else text


def _edges(graph: Graph, symbols: Sequence[Value]) -> dict[tuple[int, int], str]:
    """One text, in the notation of patterns, for all the arcs between two states."""
    labels: dict[tuple[int, int], dict[Exact, set[int]]] = defaultdict(lambda: defaultdict(set))
    for source, moves in enumerate(graph.moves):
        for label, target, cost in moves:
            labels[source, target][cost].add(label)
    names = [name if name.isprintable() else repr(name) for name in map(name_of, symbols)]

    def written(chosen: set[int]) -> str:
        if len(chosen) == 1:
            return names[min(chosen)]
        others = [name for label, name in enumerate(names) if label not in chosen]
        if len(others) + 1 < len(chosen):
            return f"[^{' '.join(others)}]" if others else "[any]"
        return f"[{' '.join(names[label] for label in sorted(chosen))}]"

    return {
        pair: " | ".join(_priced(written(by_cost[cost]), cost) for cost in sorted(by_cost))
        for pair, by_cost in labels.items()
    }


def _depth_first(graph: Graph) -> Iterator[int]:
    """Every state, in an order that keeps runs of transitions together."""
    seen = set()
    pending = [*graph.starts, *range(len(graph.moves))][::-1]
    while pending:
        state = pending.pop()
        if state not in seen:
            seen.add(state)
            yield state
            pending += [target for _, target, _ in reversed(graph.moves[state])]


def _lanes(pairs: Sequence[tuple[int, int]]) -> dict[tuple[int, int], int]:
    """The lane of each arc, positive above the row. Short arcs lie nearest."""
    taken: dict[tuple[int, int], int] = defaultdict(int)
    lanes = {}
    for p, q in sorted(pairs, key=lambda pair: abs(pair[0] - pair[1])):
        side = 1 if p <= q else -1
        spanned = [(side, index) for index in range(min(p, q), max(p, q) + 1)]
        lane = 1 + max(taken[key] for key in spanned)
        taken.update(dict.fromkeys(spanned, lane))
        lanes[p, q] = side * lane
    return lanes


def _height(lane: int) -> int:
    return _RADIUS + _LEVEL * lane


def _state(graph: Graph, state: int, x: float) -> str:
    rings = [_RADIUS, _RADIUS - 3] if state in graph.ends else [_RADIUS]
    shapes = [f'<circle cx="{x:.0f}" r="{r}" fill="#e8f0fa" stroke="#456"/>' for r in rings]
    shapes.append(_text(x, 4, str(state)))
    if graph.ends.get(state):
        shapes.append(_text(x + _RADIUS + 2, _RADIUS + 4, _priced("", graph.ends[state]), "start"))
    if state in graph.starts:
        shapes.append(_line(f"M{x - _RADIUS - 20:.0f} 17L{x - _RADIUS + 1:.0f} 7"))
        shapes.append(_text(x - _RADIUS - 22, 24, _priced("", graph.starts[state]), "end"))
    return "".join(shapes)


def _arrow(start: float, stop: float, lane: int, text: str) -> str:
    middle = (start + stop) / 2
    if lane == 0:
        return _line(f"M{start + _RADIUS:.0f} 0H{stop - _RADIUS:.0f}") + _text(middle, -5, text)
    side = 1 if lane > 0 else -1
    # An arc leaves a state on the side it is heading for, and a loop straddles the top.
    inset = side * (-5 if start == stop else 10)
    start, stop = start + inset, stop - inset
    rim, y = -side * (_RADIUS**2 - inset**2) ** 0.5, -side * _height(abs(lane))
    bend = side * min(abs(stop - start) / 2, 24)
    path = (
        f"M{start:.0f} {rim:.0f}Q{start:.0f} {y} {start + bend:.0f} {y}"
        f"H{stop - bend:.0f}Q{stop:.0f} {y} {stop:.0f} {rim:.0f}"
    )
    return _line(path) + _text(middle, y - 4, text)


def _line(path: str) -> str:
    return f'<path d="{path}" fill="none" stroke="#456" marker-end="url(#berge-tip)"/>'


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{html.escape(text)}</text>'
