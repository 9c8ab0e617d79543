"""The soft keywords that count values: all different, among and same."""

import math
from collections.abc import Collection, Sequence

from berge.core.costs import Exact
from berge.core.variables import Variable
from berge.formats.keywords.parameters import Keyword, Parameters
from berge.functions.alldifferent import AllDifferent
from berge.functions.among import Among
from berge.functions.base import CostFunction
from berge.functions.count_limits import CountLimits
from berge.functions.same import Same
from berge.functions.state_machine import StateMachine
from berge.functions.total import Total


def salldiff(p: Parameters) -> CostFunction:
    metric, weight = p.metric("var", "dec", "decbi")
    return AllDifferent(p.scope, weight, measure="variables" if metric == "var" else "pairs")


def salldiffdp(p: Parameters) -> CostFunction:
    return AllDifferent(p.scope, p.metric("var")[1], measure="variables")


def salldiffkp(p: Parameters) -> CostFunction:
    require_hard(p, "hard", "hardeq", "hardge")
    return AllDifferent(p.scope)


def walldiff(p: Parameters) -> CostFunction:
    penalty, weight = p.shaped_metric()
    return AllDifferent(p.scope, weight, measure="variables", penalty=penalty)


def samong(p: Parameters) -> CostFunction:
    _, weight = p.metric("var")
    least, most = p.named("min").count(), p.named("max").count()
    return among(p.scope, p.named("values").values(), least, most, weight, "linear")


def wamong(p: Parameters) -> CostFunction:
    penalty, weight = p.shaped_metric()
    values = p.named("values").values()
    return among(p.scope, values, p.named("min").count(), p.named("max").count(), weight, penalty)


def ssame(p: Parameters) -> CostFunction:
    weight = p.named("cost").penalty()
    first, second = p.two_lists()
    if len(first) != len(second):
        raise p.error(f"the two lists have {len(first)} and {len(second)} variables")
    if len(first + second) != len(p.scope) or set(first + second) != set(p.scope):
        raise p.error("the two lists must hold each variable of the scope once")
    return Same(first, second, weight)


def wsame(p: Parameters) -> CostFunction:
    penalty, weight = p.shaped_metric()
    return balance(*halves(p), weight, penalty)


def among(
    scope: Sequence[Variable],
    values: Collection[int],
    least: int,
    most: int,
    weight: Exact,
    penalty: str,
) -> CostFunction:
    """An `Among` that allows values of no domain, and bounds that cross."""
    sizes = max((len(x.domain) for x in scope), default=0)
    known = {value for value in values if value < sizes}
    if least <= most:
        return Among(scope, known, at_least=least, at_most=most, weight=weight, penalty=penalty)
    under = CountLimits.of(least, None, weight, None, None, penalty)
    over = CountLimits.of(None, most, weight, None, None, penalty)
    return StateMachine(
        scope,
        0,
        lambda count, value: (count + (value in known), 0),
        lambda count: max(under.shortfall(count), over.excess(count)),
    )


def balance(
    first: Sequence[Variable], second: Sequence[Variable], weight: Exact, penalty: str
) -> CostFunction:
    """Prices the surpluses of both lists. If the price is linear, the two are equal."""
    if penalty == "linear" or weight == math.inf:
        return Same(first, second, 2 * weight)
    sides = [Same(a, b, weight, penalty=penalty) for a, b in ((first, second), (second, first))]
    return Total([*first, *second], sides)


def halves(p: Parameters) -> tuple[Sequence[Variable], Sequence[Variable]]:
    half, odd = divmod(len(p.scope), 2)
    if odd:
        raise p.error(f"this keyword takes an even number of variables, not {len(p.scope)}")
    return p.scope[:half], p.scope[half:]


def require_hard(p: Parameters, *metrics: str) -> None:
    if p.metric(*metrics)[1] != math.inf:
        raise p.error("this keyword is hard: its cost must be inf, or in .wcsp the upper bound")


KEYWORDS: dict[str, Keyword] = {
    "salldiff": salldiff,
    "salldiffdp": salldiffdp,
    "salldiffkp": salldiffkp,
    "samong": samong,
    "samongdp": samong,
    "ssame": ssame,
    "walldiff": walldiff,
    "walldifferent": walldiff,
    "wamong": wamong,
    "wsame": wsame,
}
