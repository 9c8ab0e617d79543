"""What `berge solve --explain` adds: the cost by rule, or rules that conflict."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from berge.cli.printing import described
from berge.display import Block, as_text, charges

if TYPE_CHECKING:
    from berge.model import Model
    from berge.result import Explanation, Result


@dataclass(frozen=True)
class Reasons:
    model: "Model | None"
    result: "Result"
    explanation: "Explanation | None"

    def for_json(self) -> dict[str, object]:
        conflict = self._conflict()
        return {
            "breakdown": None if self.result.cost is None else self.result.breakdown(),
            "conflict": conflict
            and {"rules": conflict.rules, "minimal": conflict.minimal, "cutoff": conflict.cutoff},
        }

    def __str__(self) -> str:
        if self.result.cost is not None:
            return (
                as_text([charges(self.result.breakdown())], whole=True) or "no rule costs anything"
            )
        if self.model is None or self.explanation is None:
            return "nothing to explain: the run stopped before a solution or a proof"
        if (conflict := self._conflict()) is None:
            return "the run stopped before it found which rules conflict"
        if not conflict.rules:
            return f"no total can beat the file's bound, {conflict.cutoff}"
        title = "these rules conflict"
        if conflict.cutoff is not None:
            title += f" with the file's bound, {conflict.cutoff}"
        title += "; each is needed" if conflict.minimal else "; the run stopped, so fewer may do"
        rows = list(map(list, described(self.model, conflict.rules).items()))
        return as_text([Block(title, rows)], whole=True)

    def _conflict(self) -> "Explanation | None":
        found = self.explanation
        return found if found and found.status == "infeasible" else None
