"""Quantities as a drawing prints them."""

from collections import Counter
from collections.abc import Sequence

from synthesis.results.result import StreamResult

_MOST = 0.8  # the mole fraction that the named components must exceed together
_LONGEST = 13  # characters: the room for components' names on a line between blocks


def significant(value: float, count: int = 3) -> str:
    """To `count` significant figures, but no coarser than whole numbers nor finer than 0.001."""
    decimals = count - 1 - int(f"{value:.{count - 1}e}".partition("e")[2] or 0)
    return f"{value:z.{min(3, max(0, decimals))}f}".replace("-", "−") if value else "0"


def power(kW: float) -> str:
    return f"{significant(kW / 1000)} MW" if abs(kW) >= 999.5 else f"{significant(kW)} kW"


def mass_flow(kg_h: float) -> str:
    return f"{significant(kg_h / 1000)} t/h" if kg_h >= 999.5 else f"{significant(kg_h)} kg/h"


def flow_of(streams: Sequence[StreamResult]) -> str:
    """Their mass flow, with the components that make up most of their moles: "228 t/h H2, CO"."""
    moles: Counter[str] = Counter()
    for stream in streams:
        moles.update(stream.flows_kmol_s)
    amount = mass_flow(sum(stream.mass_flow_kg_h for stream in streams))
    for count in (1, 2, 3):
        chief = dict(moles.most_common(count))
        if sum(chief.values()) > _MOST * moles.total() and len(", ".join(chief)) <= _LONGEST:
            return f"{amount} {', '.join(chief)}"
    return amount


def temperature(stream: StreamResult) -> str:
    return f"{stream.temperature_K - 273.15:z.0f} °C".replace("-", "−")


def pressure(stream: StreamResult) -> str:
    number = significant(stream.pressure_bar)
    return f"{number.rstrip('0').rstrip('.') if '.' in number else number} bar"
