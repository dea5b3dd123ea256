"""From a plant that stands to the superstructure of its revamps. Internal but for `revamp`.

In reading order:

- `network_state`, `written_out`: a design as a plant with only the units that it has.
- `operation`: its set-points freed, and what must stay as it is.
- `additions`: the units that each rule's verdict puts into it.
- `generation`: all of that in turn.
- `usual_plant`: the wizard's start for describing a plant.
"""
