"""The windows and cages of a zeolite. Give it a CIF file, such as that of zeolite A."""

import sys
from collections import Counter

from common import columns, picture

from volcycle.workbench import explore

bench = explore(sys.argv[1])
bench.cycles.Epsilon = 0.05  # The bonds differ a little in length, and should count as equal.
for degree, name in (1, "zeolite"), (2, "zeolite_cages"):
    bench.plot.Degree = degree
    pairs = columns(bench.plot)
    lasting = pairs["PairId"][(pairs["Persistence"] > 2) & (pairs["IsFinite"] == 1)]
    bench.cycles.PairIds = lasting.tolist()
    table = columns(bench.cycles, 4)
    print(f"degree {degree}:", dict(Counter(table["Composition"].tolist())))
    one_of_each = dict(zip(table["Composition"], table["PairId"], strict=True))
    picture(bench, f"{name}.png", one_of_each.values())
