"""toulbar2's keyword functions: each reads its parameters and returns a function of ours."""

from collections.abc import Callable, Mapping, Sequence

from berge.core.errors import ModelError
from berge.core.variables import Variable
from berge.formats.keywords import arithmetic, cardinality, counting, languages, structures, sums
from berge.formats.keywords.cfn_parameters import CfnParameters, Cursor
from berge.formats.keywords.parameters import Keyword, Parameters
from berge.formats.keywords.wcsp_parameters import WcspParameters
from berge.formats.tokens import Tokens, quoted
from berge.functions.base import CostFunction
from berge.functions.relabelled import relabelled
from berge.model import Model

__all__ = ["Cursor", "read_cfn_keyword", "read_wcsp_keyword"]

KEYWORDS: dict[str, Keyword] = {
    word: keyword
    for module in (arithmetic, cardinality, counting, languages, structures, sums)
    for word, keyword in module.KEYWORDS.items()
}
WCSP_KEYWORDS = {word: keyword for word, keyword in KEYWORDS.items() if word != "cfnconstraint"}
CFN_KEYWORDS = {
    word: keyword
    for word, keyword in KEYWORDS.items()
    if word not in ("knapsackc", "knapsackp", "wcsp")
}


def read_wcsp_keyword(
    tokens: Tokens,
    scope: Sequence[Variable],
    top: int,
    variables: Sequence[Variable],
    nested: Callable[[], Model],
) -> CostFunction:
    """Takes a keyword and its parameters.

    Args:
        top: the least cost that forbids.
        variables: those of the whole problem.
        nested: reads an inner problem from the tokens.
    """
    word = tokens.word("a keyword")
    return _read(word, WCSP_KEYWORDS, WcspParameters(tokens, scope, top, variables, nested))


def read_cfn_keyword(word: str, scope: Sequence[Variable], cursor: Cursor) -> CostFunction:
    """Takes the bracketed parameters of a function of the type `word`."""
    return _read(word, CFN_KEYWORDS, CfnParameters(cursor, scope))


def _read(word: str, keywords: Mapping[str, Keyword], parameters: Parameters) -> CostFunction:
    if word not in keywords:
        known = ", ".join(sorted(keywords))
        raise parameters.error(f"{quoted(word)} is not a keyword of this format ({known})")
    try:
        with parameters.group(f"the parameters of {word}"):
            function = keywords[word](parameters)
    except ModelError as error:
        raise parameters.error(f"{word}: {error}") from None
    return relabelled(function, dict(zip(parameters.scope, parameters.originals, strict=True)))
