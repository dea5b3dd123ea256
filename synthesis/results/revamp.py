"""The additions to a plant that stands, and its bottleneck, as `result.json` holds them."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Addition:
    """One value of one choice, alone. Figures are over the plant at its best set-points."""

    choice: str
    value: str
    units: list[str] = field(default_factory=list)  # the names of those that it adds
    capital_USD: float | None = None
    gain_USD_y: float | None = None  # after upkeep, before tax
    npv_USD: float | None = None
    payback_years: float | None = None
    saving_kW: float | None = None  # in net work
    reason: str = ""  # why it has no figures
    expander_is_idle: bool = False  # the gain is that of the other units which come with it


@dataclass(frozen=True)
class Bottleneck:
    """The limit of an existing unit that costs most."""

    unit: str  # its name
    description: str
    key: str
    step: str
    gain_USD: float  # in NPV, if it were relaxed by `step`
