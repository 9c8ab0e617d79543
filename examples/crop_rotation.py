"""A crop rotation that can repeat for ever, and two other plans that are really different."""

import berge

HECTARES = {"north": 12, "river": 8, "hill": 5}
YEARS = 4
MARGIN = {"wheat": 9, "barley": 6, "potato": 14, "beans": 4, "clover": 1}  # for a hectare
NITROGEN = {"wheat": -2, "barley": -1, "potato": -2, "beans": 2, "clover": 4}
AFTER = {("wheat", "wheat"): None, ("barley", "wheat"): 20, ("clover", "potato"): 15}

model = berge.Model("farm", maximize=True)
crop = model.variables("crop", (len(HECTARES), YEARS), MARGIN)

for area, field in zip(HECTARES.values(), crop, strict=True):
    model.add(area * sum(m * (field == name).sum() for name, m in MARGIN.items()), name="margin")
    # The plan starts over, so the first years also follow the last.
    model.add(berge.Succession([*field, field[0]], AFTER), name="disease")
    model.add(berge.Window([*field, *field[:2]], "potato", width=3, at_most=1), name="blight")
    soil = berge.Among(field, NITROGEN, at_least=0, weight=3 * area, hard_at_least=-2)
    model.add(soil, name="nitrogen")

for year in crop.T:
    model.add(berge.Among(year, "potato", at_most=1), name="harvester")
    feed = (year == "barley") + (year == "clover") + (year == "beans")
    model.add(feed @ list(HECTARES.values()) >= 5, name="feed", weight=8)

for plan in model.diverse(3, distance=8, time_limit=60):
    print(f"profit {plan.cost}: {plan.breakdown()}")
    for name, field in zip(HECTARES, plan[crop], strict=True):
        print(f"  {name:6}", *(f"{value:7}" for value in field))
