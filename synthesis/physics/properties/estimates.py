"""The warning that lists the estimated pure-component constants."""

from collections.abc import Iterable

from synthesis.physics.properties.component import Component


def estimate_warnings(components: Iterable[Component]) -> list[str]:
    """One warning for all the components, or none. Those estimated alike share a sentence."""
    alike: dict[str, list[str]] = {}
    for component in components:
        if component.estimates:
            alike.setdefault(_listed(component), []).append(component.label)
    sentences = [f"Estimated for {', '.join(labels)}: {what}." for what, labels in alike.items()]
    return [" ".join([*sentences, "State better values under [component.LABEL]."])] if alike else []


def _listed(component: Component) -> str:
    keys: dict[str, list[str]] = {}
    for key, method in component.estimates.items():
        keys.setdefault(method, []).append(key)
    return "; ".join(f"{' and '.join(names)} ({method})" for method, names in keys.items())
