"""A graph in text to a row for each arc: Graphviz DOT, or lines such as "A -> B", "B: C, D" or "(A, B)"."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

from balancing.formats.faults import Place, over_limit, refusal
from balancing.formats.grids.sheet import Origin, Sheet
from balancing.formats.literal import in_quotes
from balancing.formats.options import ReadLimits
from balancing.messages import Message

_COMMENT = r"//[^\n]*+|/\*.*?(?:\*/|\Z)|(?:^|(?<=\n))#[^\n]*+"
_STRING = r'"(?:[^"\\]|\\.)*+"?'
_DOT = re.compile(rf"(?is)(?:\s|{_COMMENT})*+(?:strict\s+)?(?:di)?graph\b[^{{}};,]*+\{{")
_TOKEN = re.compile(rf"(?s){_COMMENT}|\[(?:{_STRING}|[^\]\"])*+\]?|:\w+|({_STRING}|->|--|[\w.]+|[{{}};=\n])")
_TUPLES = re.compile(r"\s*+[\[({]?\s*+[(\[][^,()\[\]\n]++,[^,()\[\]\n]++[)\]]")
_ARROW = re.compile(r"-+>|=>|→")

_Arc = tuple[int, str, str]  # A line's number, and the two ends.


def read_graph(text: str, limits: ReadLimits) -> Sheet | None:
    lines = [line for line in text[:10_000].splitlines() if line.strip()]
    if _DOT.match(text):
        arcs = _dot_arcs(text)
    elif _TUPLES.match(text):  # As a script lists them.
        arcs = _typed_arcs(re.sub(r"[\[\](){}'\"]", "", re.sub(r"[)\]] *,? *(?=[(\[])", "\n", text)).replace(",", "->"))
    elif 2 * sum(bool(_ARROW.search(line) or re.match(r"[^,;\t:]+:", line)) for line in lines) > len(lines):
        arcs = _typed_arcs(text)
    else:
        return None
    listed = dict(enumerate(islice(arcs, limits.arcs + 1), 1))
    if len(listed) > limits.arcs:
        raise over_limit("arcs", limits.arcs)
    rows = {number: {c: end for c, end in enumerate(ends, 1) if end} for number, (_, *ends) in listed.items()}
    origins = {number: Origin(line, 0) for number, (line, *_) in listed.items()}
    return Sheet(None, {number: row for number, row in rows.items() if row}, origins=origins)


def _typed_arcs(text: str) -> Iterator[_Arc]:
    for number, line in enumerate(text.splitlines(), 1):
        ends = _ARROW.split(line.rstrip().removesuffix("->")) if _ARROW.search(line) else line.split(":", 1)
        for before, after in pairwise([*ends, ""][: max(2, len(ends))]):
            yield number, before.strip(" \t;,"), after.strip(" \t;,")


def _dot_arcs(text: str) -> Iterator[_Arc]:
    """An end of an edge is a node, or all the nodes between two braces."""
    opened: list[tuple[list[str], list[str]]] = []  # For each open brace, its nodes and the tail that waits for them.
    last: list[str] = []
    tail: list[str] = []
    line, is_value = 1, False
    for match in _TOKEN.finditer(text):
        token, ends = match[1], None
        line += match[0].count("\n")
        if token == "--" or len(opened) > 50:
            raise refusal(Message("file_undirected", "the graph must be a plain digraph, with ->"), Place(row=line))
        if token == "->":
            tail = last
        elif token == "{":
            opened.append(([], tail))
            tail = []
        elif token == "}" and opened:
            ends, tail = opened.pop()
        elif token == "=" and opened and opened[-1][0]:
            opened[-1][0].pop()  # It was no node but a setting, as in rank=same.
            is_value = True
        elif token and token not in ";\n}=" and token != "subgraph" and opened:
            name = re.sub(r'\\(")', r"\1", token[1:-1]) if token.startswith('"') else token
            ends, is_value = None if is_value else [name], False
        if ends is not None:
            if tail and ends:
                yield line, _listed(tail), _listed(ends)
            last, tail = ends, []
            if opened:
                opened[-1][0].extend(ends)
    if opened:
        raise refusal(Message("file_open_graph", "the graph has no closing brace, so it may be cut off"))


def _listed(nodes: list[str]) -> str:
    return nodes[0] if len(nodes) == 1 else "; ".join(in_quotes(node) if ";" in node else node for node in nodes)
