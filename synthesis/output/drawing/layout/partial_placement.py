"""Some runs of a network placed on the board and connected, and what that has cost."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from synthesis.output.drawing.layout.network import (
    FEED,
    JUNCTIONS,
    OUTLET,
    VESSELS,
    Chain,
    DrawingGraph,
    Link,
    PlacementPlan,
)
from synthesis.output.drawing.layout.routing_grid import (
    COLUMN,
    EAST,
    NORTH,
    SOUTH,
    TAKEN,
    WEST,
    Cell,
    CostField,
    Extent,
    GridPort,
    RoutingGrid,
)

KEEP_CLEAR = 12  # the cost of passing in front of a port that is still to be connected
_ORIGIN = Extent(0, 0, 0, 0)


class Position(NamedTuple):
    x: int
    y: int
    facing: int  # 1 where the flow is to the right, -1 to the left


@dataclass(frozen=True)
class PartialPlacement:
    network: DrawingGraph
    plan: PlacementPlan
    board: RoutingGrid = field(default_factory=lambda: RoutingGrid.around(_ORIGIN, 0, 0))
    used: Extent | None = None
    spots: dict[str, Position] = field(default_factory=dict)
    routes: dict[str, list[Cell]] = field(default_factory=dict)  # by their ends and corners
    taken: frozenset[GridPort] = frozenset()
    cost: int = 0  # of the routes between runs

    @property
    def extent(self) -> Extent:
        return self.used or _ORIGIN

    def loose_links(self, run: Chain) -> list[Link]:
        """The links that can be routed once `run` is placed."""
        known = {*self.spots, *run.nodes}
        return [
            link
            for link in self.network.links
            if link.key not in self.routes
            and link.key not in run.links
            and link.source.node in known
            and link.target.node in known
        ]

    def waiting_ports(self, nodes: Collection[str]) -> list[tuple[str, list[GridPort]]]:
        """For each link of `nodes` to a node not yet placed, that node and the ports it may use."""
        return [
            (link.end(not at_target).node, self.free_ports(link, at_target))
            for link in self.network.links
            for at_target in (False, True)
            if link.end(at_target).node in nodes and link.end(not at_target).node not in self.spots
        ]

    def with_run(self, run: Chain, first: Position) -> "PartialPlacement":
        x, y, facing = first
        spots = {
            key: Position(x + facing * COLUMN * i, y, facing) for i, key in enumerate(run.nodes)
        }
        left, right = sorted((x, spots[run.nodes[-1]].x))
        used = (self.used or Extent(x, y, x, y)).including(left - 1, y).including(right + 1, y)
        board = RoutingGrid.around(used, 0, 0, self.board)
        # The gaps within a run hold its stream labels, so nothing may cross there either.
        board.area(left - 1, y, right + 1, y)[:] += TAKEN
        inner = {
            key: [(spots[node].x + facing, y), (spots[node].x + 3 * facing, y)]
            for key, node in zip(run.links, run.nodes, strict=False)
        }
        arches = {}
        for key, node in zip(run.links, run.nodes, strict=False):
            if self.plan.roles[key][0] == "top":
                top, side = spots[node].x, spots[node].x + 2 * facing
                arches[key] = [(top, y), (top, y - 1), (side, y - 1), (side, y), inner.pop(key)[1]]
        cost = 0
        for _, (x0, above), (x1, _), *_ in arches.values():
            crown = board.area(min(x0, x1), above, max(x0, x1), above)
            cost += TAKEN * bool(crown.max() >= TAKEN)
            crown += TAKEN
        return replace(
            self,
            board=board,
            used=used,
            spots=self.spots | spots,
            routes=self.routes | inner | arches,
            taken=self.taken.union(*map(_ends, (inner | arches).values())),
            cost=self.cost + cost,
        )

    def with_routes(
        self, links: list[Link], keep_clear: Collection[str] = ()
    ) -> "PartialPlacement":
        """Each link by its cheapest route, leaving room at the open ports of `keep_clear`."""
        draft = replace(self, board=RoutingGrid.around(self.extent, 0, 0, self.board))
        for _, ports in self.waiting_ports(keep_clear):
            for port in ports:
                draft.board.area(*port.outside, *port.outside)[:] += KEEP_CLEAR // len(ports) ** 2
        for link in links:
            reach = CostField(draft.board, draft.free_ports(link, at_target=False))
            end = min(draft.free_ports(link, at_target=True), key=reach.cost_to)
            draft = draft._with_laid({link.key: reach.route_to(end)})
        return draft

    def without(
        self, runs: Collection[Chain] = (), links: Collection[str] = ()
    ) -> "PartialPlacement":
        """Built afresh, less `runs` with all their links, and less `links`."""
        draft = PartialPlacement(self.network, self.plan)
        for other in self.plan.runs:
            if other not in runs:
                draft = draft.with_run(other, self.spots[other.nodes[0]])
        kept = [link.key for link in draft.loose_links(Chain((), (), "branch"))]
        return draft._with_laid({key: self.routes[key] for key in kept if key not in links})

    def _with_laid(self, routes: dict[str, list[Cell]]) -> "PartialPlacement":
        used = self.extent
        for corners in routes.values():
            for corner in corners:
                used = used.including(*corner)
        board = RoutingGrid.around(used, 0, 0, self.board)
        return replace(
            self,
            board=board,
            used=used if self.used else None,
            routes=self.routes | routes,
            taken=self.taken.union(*map(_ends, routes.values())),
            cost=self.cost + sum(map(board.lay, routes.values())),
        )

    def free_ports(self, link: Link, at_target: bool) -> list[GridPort]:
        ports = self.ports(link, at_target, self.spots[link.end(at_target).node])
        return [port for port in ports if port not in self.taken] or ports

    def ports(self, link: Link, at_target: bool, spot: Position) -> list[GridPort]:
        """Where `link` may meet its node, if that stands at `spot`."""
        kind = self.network.node[link.end(at_target).node].kind
        role = self.plan.roles[link.key][at_target]
        x, y, facing = spot
        top, bottom = GridPort(x, y, NORTH), GridPort(x, y, SOUTH)
        behind, ahead = (GridPort(x - 1, y, WEST), GridPort(x + 1, y, EAST))[::facing]
        if kind in JUNCTIONS:
            return [behind, bottom, top, ahead] if at_target else [ahead, bottom, top, behind]
        if role == "line" or kind in (FEED, OUTLET):
            return [behind if at_target else ahead]
        if role in ("top", "bottom"):
            return [top if role == "top" else bottom]
        if kind == "combustor":
            return [top, bottom]
        corners = [GridPort(x + dx, y, heading) for heading in (SOUTH, NORTH) for dx in (-1, 1)]
        return [ahead, *corners] if kind in VESSELS else corners


def _ends(corners: list[Cell]) -> list[GridPort]:
    """The two ports that a route joins."""
    return [
        GridPort(x, y, (EAST if nx > x else WEST) if ny == y else (SOUTH if ny > y else NORTH))
        for (x, y), (nx, ny) in (corners[:2], corners[:-3:-1])
    ]
