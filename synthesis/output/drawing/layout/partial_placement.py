"""A state of the placement search: the chains placed so far, their routes, and the cost."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import lru_cache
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
    Role,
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
    grid: RoutingGrid = field(default_factory=lambda: RoutingGrid.around(_ORIGIN, 0, 0))
    used: Extent | None = None
    positions: dict[str, Position] = field(default_factory=dict)
    routes: dict[str, list[Cell]] = field(default_factory=dict)  # by link: its ends and corners
    taken: frozenset[GridPort] = frozenset()
    cost: int = 0  # of the routes between chains

    @property
    def extent(self) -> Extent:
        return self.used or _ORIGIN

    def routable_links(self, chain: Chain) -> list[Link]:
        """The links that can be routed once `chain` is placed."""
        known = {*self.positions, *chain.nodes}
        return [
            link
            for link in self.network.links
            if link.key not in self.routes
            and link.key not in chain.links
            and link.source.node in known
            and link.target.node in known
        ]

    def pending_ports(self, nodes: Collection[str]) -> list[tuple[str, list[GridPort]]]:
        """For each link of `nodes` to a node not yet placed, that node and the ports it may use."""
        return [
            (far, self.free_ports(link, at_target))
            for link, at_target, near, far in self.network.link_ends
            if near in nodes and far not in self.positions
        ]

    def with_chain(self, chain: Chain, first: Position) -> "PartialPlacement":
        """A copy with `chain` placed in a row, its first node at `first`."""
        x, y, facing = first
        positions = {
            key: Position(x + facing * COLUMN * i, y, facing) for i, key in enumerate(chain.nodes)
        }
        left, right = sorted((x, positions[chain.nodes[-1]].x))
        used = (self.used or Extent(x, y, x, y)).including(left - 1, y).including(right + 1, y)
        grid = RoutingGrid.around(used, 0, 0, self.grid)
        # The gaps within a chain hold its stream labels, so no line may cross there either.
        grid.area(left - 1, y, right + 1, y)[:] += TAKEN
        inner = {
            key: [(positions[node].x + facing, y), (positions[node].x + 3 * facing, y)]
            for key, node in zip(chain.links, chain.nodes, strict=False)
        }
        arches = {}
        for key, node in zip(chain.links, chain.nodes, strict=False):
            if self.plan.roles[key][0] == "top":
                top, side = positions[node].x, positions[node].x + 2 * facing
                arches[key] = [(top, y), (top, y - 1), (side, y - 1), (side, y), inner.pop(key)[1]]
        cost = 0
        for _, (x0, above), (x1, _), *_ in arches.values():
            arch_top = grid.area(min(x0, x1), above, max(x0, x1), above)
            cost += TAKEN * bool(arch_top.max() >= TAKEN)
            arch_top += TAKEN
        return replace(
            self,
            grid=grid,
            used=used,
            positions=self.positions | positions,
            routes=self.routes | inner | arches,
            taken=self.taken.union(*map(_ends, (inner | arches).values())),
            cost=self.cost + cost,
        )

    def with_routes(
        self, links: list[Link], keep_clear: Collection[str] = ()
    ) -> "PartialPlacement":
        """A copy with each link routed, clear of the open ports of the nodes `keep_clear`."""
        partial = replace(self, grid=RoutingGrid.around(self.extent, 0, 0, self.grid))
        for _, ports in self.pending_ports(keep_clear):
            for port in ports:
                partial.grid.area(*port.outside, *port.outside)[:] += KEEP_CLEAR // len(ports) ** 2
        for link in links:
            costs = CostField(partial.grid, partial.free_ports(link, at_target=False))
            end = min(partial.free_ports(link, at_target=True), key=costs.cost_to)
            partial = partial._with_given_routes({link.key: costs.route_to(end)})
        return partial

    def without(
        self, chains: Collection[Chain] = (), links: Collection[str] = ()
    ) -> "PartialPlacement":
        """A copy on a fresh grid, without `chains` and their links, and without `links`."""
        partial = PartialPlacement(self.network, self.plan)
        for other in self.plan.chains:
            if other not in chains:
                partial = partial.with_chain(other, self.positions[other.nodes[0]])
        kept = [link.key for link in partial.routable_links(Chain((), (), "branch"))]
        return partial._with_given_routes(
            {key: self.routes[key] for key in kept if key not in links}
        )

    def _with_given_routes(self, routes: dict[str, list[Cell]]) -> "PartialPlacement":
        used = self.extent
        for corners in routes.values():
            for corner in corners:
                used = used.including(*corner)
        grid = RoutingGrid.around(used, 0, 0, self.grid)
        return replace(
            self,
            grid=grid,
            used=used if self.used else None,
            routes=self.routes | routes,
            taken=self.taken.union(*map(_ends, routes.values())),
            cost=self.cost + sum(map(grid.lay, routes.values())),
        )

    def free_ports(self, link: Link, at_target: bool) -> list[GridPort]:
        ports = self.ports(link, at_target, self.positions[link.end(at_target).node])
        return [port for port in ports if port not in self.taken] or ports

    def ports(self, link: Link, at_target: bool, position: Position) -> list[GridPort]:
        """The ports by which `link` may meet its node, if the node is at `position`."""
        kind = self.network.node[link.end(at_target).node].kind
        return _ports(kind, self.plan.roles[link.key][at_target], at_target, position)


@lru_cache(maxsize=8192)
def _ports(kind: str, role: Role, at_target: bool, position: Position) -> list[GridPort]:
    x, y, facing = position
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
