"""Two weeks of shifts for a small ward: hard rules on each row, priced cover and wishes."""

import berge

NURSES = ["A", "B", "C", "D", "E"]
DAYS = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"] * 2
WORK = ["early", "late"]
# Two to five days in a row, never an early shift after a late one, then two days off or more.
STINT = "(early{2,5} | late{2,5} | early{1,2} late{1,3})"
PATTERN = f"off* {STINT} (off{{2,}} {STINT})* off*"
WISHED_OFF = {"A": [4, 5, 6], "B": [0, 5, 12], "C": [2, 5, 9], "D": [5, 6, 7], "E": [2, 3, 12]}

model = berge.Model("ward")
shift = model.variables("shift", (len(NURSES), len(DAYS)), ["off", *WORK])

for nurse, row in zip(NURSES, shift, strict=True):
    model.add(berge.Regular(row, PATTERN), name="pattern")
    model.add(berge.Among(row, WORK, at_least=8, at_most=9), name="workload")
    for day in WISHED_OFF[nurse]:
        model.add(berge.Table([row[day]], {"off": 0}, default=3), name="wishes")

for day, column in zip(DAYS, shift.T, strict=True):
    early = 1 if day in ("Sa", "Su") else 2
    model.add(berge.Among(column, "early", at_least=early, weight=10), name="cover")
    model.add(berge.Among(column, "late", at_least=1, weight=10), name="cover")

result = model.solve(time_limit=60)

print("  ", *DAYS)
for nurse, row in zip(NURSES, result[shift], strict=True):
    print(f"{nurse} ", *({"off": " .", "early": " E", "late": " L"}[value] for value in row))
print(f"\n{result.status}: cost {result.cost}, {result.breakdown()}")
