"""A design as a networkx graph, and as GraphML."""

import io

import networkx as nx

from synthesis.results.formatting import printable
from synthesis.results.result import Design
from synthesis.results.tables import Row, stream_ends, stream_rows, unit_rows


def graph_of(design: Design) -> nx.MultiDiGraph:
    """Units, feeds and outlets are nodes; streams are edges, keyed by their numbers."""
    graph = nx.MultiDiGraph(net_work_kW=design.net_work_kW, **design.choices)
    for row in unit_rows(design):
        graph.add_node(row["unit"], **_attributes(row, "unit", "inlets", "outlets"))
    ends = stream_ends(design)
    for (number, (source, target)), row in zip(ends.items(), stream_rows(design), strict=True):
        ports = {
            "source_port": design.units[source].outlets.index(number) if source else 0,
            "target_port": design.units[target].inlets.index(number) if target else 0,
        }
        for kind, tag in (("feed", source), ("outlet", target)):
            if tag is None:
                name = printable(design.streams[number].label or kind)
                graph.add_node(f"{kind} {number}", kind=kind, name=name)
        graph.add_edge(
            source or f"feed {number}",
            target or f"outlet {number}",
            key=number,
            **ports,
            **_attributes(row, "from", "to"),
        )
    return graph


def to_graphml(design: Design) -> bytes:
    content = io.BytesIO()
    nx.write_graphml_xml(graph_of(design), content)
    return content.getvalue()


def _attributes(row: Row, *left_out: str) -> dict[str, str | float]:
    """GraphML has no null, and one type for each attribute."""
    return {
        printable(key): printable(value) if isinstance(value, str) else float(value)
        for key, value in row.items()
        if value is not None and key not in left_out
    }
