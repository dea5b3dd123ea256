"""The curves of work against expander pressure in Greeff's thesis, by `synthesis sweep`.

The thesis plots them. The figures beside ours are from a separate recalculation with the `thermo`
library. Prints the table of docs/reference/studies.md.
"""

import json
import subprocess
import sys

_NO_PINCH = (
    *("--set", "published.design.integrated.waivers=[exchanger_interior, free_heat]"),
    *("--set", "separation.0.pressure="),
)
_AMMONIA = (50, 60, 70, 80, 90, 100, 110, 120, 130, 150)
# The case, its design and figure, further options, the pressures in bar and the recalculation.
CURVES = (
    ("methanol", "integrated", "specific", (), (40, 50, 55, 60, 65, 70, 75, 80, 85),
     (307, 234, 216, 206, 203, 205, 211, 220, 232)),
    ("ammonia", "B", "specific", (), _AMMONIA, (990, 892, 822, 773, 740, 721, 715, 709, 714, 762)),
    ("ammonia", "C", "specific", (), _AMMONIA, (421, 360, 323, 306, 302, 311, 330, 360, 402, 522)),
    ("ethylene-oxide", "A", "net", (), (7, 10, 12, 14, 16, 18, 20, 22, 25, 30, 40),
     (-67, -438, -565, -639, -677, -690, -685, -666, -620, -510, -220)),
    ("syngas", "integrated", "net_again", _NO_PINCH, (1, 1.5, 2, 3, 4, 5, 10, 15),
     (-47797, -56262, -59977, -62646, -62962, -62388, -56378, -50045)),
)  # fmt: skip

if __name__ == "__main__":
    for case, design, figure, options, pressures, expected in CURVES:
        vary = f"expander.outlet.pressure={', '.join(map(str, pressures))} bar"
        words = ["sweep", case, "--published", design, "--vary", vary, *options, *sys.argv[1:]]
        done = subprocess.run(
            [sys.executable, "-m", "synthesis", *words, "--json"], capture_output=True, check=True
        )
        points = json.loads(done.stdout)["points"]
        found = {p["values"][0]: p["best"]["figures"] for p in points if p["best"]}
        print(f"{case} {design}: least at {min(found, key=lambda P: found[P][figure]):g} bar")
        for point, pressure, value in zip(points, pressures, expected, strict=True):
            ours = f"{found[pressure][figure]:.0f}" if point["best"] else point["reason"][:200]
            print(f"  {pressure:5g} bar {value:7} {ours:>7}", flush=True)
        if "exergy" in next(iter(found.values())):
            least = min(found, key=lambda P: found[P]["exergy"] / found[P]["liquid"])
            print(f"  exergy loss per kg: least at {least:g} bar")
