"""A shop's day in half hours: each shift is a word of a grammar, with its breaks and its lunch."""

import berge

STAFF = ["A", "B", "C"]
OPENS = 9
TILL = [1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1]
SHELVES = [1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 0, 0]
# A task lasts from one hour to two, and one changes task only after a break or lunch.
SHIFT = """
    Day   -> Home Shift Home | Home
    Shift -> Half [2] | Half lunch lunch Half [3]    # the cost of calling someone in
    Half  -> Task | Task break Task
    Task  -> till till | till till till | till till till till
           | shelves shelves | shelves shelves shelves
    Home  -> home Home | ε
"""
MARKS = {"home": ".", "till": "T", "shelves": "S", "break": "b", "lunch": "l"}

model = berge.Model("shop")
doing = model.variables("doing", (len(STAFF), len(TILL)), MARKS)

for row in doing:
    model.add(berge.Grammar(row, SHIFT), name="shifts")
model.add((doing != "home").sum(), name="wages")
model.add((doing == "till").sum(axis=0) >= TILL, name="till", weight=10)
model.add((doing == "shelves").sum(axis=0) >= SHELVES, name="shelves", weight=4)

result = model.solve(time_limit=60)

print(" ", *(f"{OPENS + hour:<3}" for hour in range(len(TILL) // 2)))
for name, row in zip(STAFF, result[doing], strict=True):
    print(name, *(MARKS[value] for value in row))
print(f"\n{result.status}: cost {result.cost}, {result.breakdown()}")
