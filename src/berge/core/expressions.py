"""What Python's operators make of variables: linear expressions and comparisons.

They only record what was written, in constant time. `Model.add` turns them into cost functions.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from berge.core.costs import Exact, exact, plain
from berge.core.errors import ModelError
from berge.core.short_circuits import drops_operand

if TYPE_CHECKING:
    from berge.core.variables import Domain

_DEEPEST_SHOWN = 3


def is_number(value: object) -> bool:
    return isinstance(value, Real | Decimal | np.bool_)


def _comparing(comparator: str) -> Callable[[Operand, Any], Any]:
    def compare(left: Operand, right: Any) -> Any:
        if not isinstance(right, np.ndarray):
            return Comparison(left, comparator, right)
        if right.dtype == object:
            return NotImplemented
        each = (Comparison(left, comparator, value) for value in right.ravel().tolist())
        return np.fromiter(each, object).reshape(right.shape).view(Operands)

    return compare


def _refusing(operator: str, advice: str) -> Callable[..., NoReturn]:
    def refuse(operand: Operand, *_: object) -> NoReturn:
        raise ModelError(f"{operator} does not apply to {operand}; {advice}")

    return refuse


class Operand:
    """A variable, an expression, or a comparison, which counts 1 if it holds and else 0."""

    __slots__ = ()
    # NumPy's scalars leave the operation to us, and its arrays apply it to each element.
    __array_priority__ = -1.0

    __eq__, __ne__ = _comparing("=="), _comparing("!=")
    __le__, __lt__ = _comparing("<="), _comparing("<")
    __ge__, __gt__ = _comparing(">="), _comparing(">")

    __or__ = __ror__ = _refusing("|", "for one or the other, write (x == 1) + (y == 1) >= 1")
    __and__ = __rand__ = _refusing("&", "add each comparison by itself")
    __invert__ = _refusing("~", "write the opposite comparison")
    __abs__ = _refusing("abs", "use a Table with a function")
    __mod__ = _refusing("%", "use a Table with a function")
    __floordiv__ = _refusing("//", "use a Table with a function")
    __pow__ = _refusing("**", "use a Table with a function")

    def _combined(self, own: int, sign: int, other: Any) -> Any:
        if isinstance(other, Operand):
            return Expression((own, self), (sign, other))
        if is_number(other):
            return Expression((own, self), constant=sign * _finite(other))
        return NotImplemented

    def __add__(self, other: Any) -> Any:
        return self._combined(1, 1, other)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        return self._combined(1, -1, other)

    def __rsub__(self, other: Any) -> Any:
        return self._combined(-1, 1, other)

    def __neg__(self) -> Expression:
        return Expression((-1, self))

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Operand):
            raise ModelError(f"({self}) * ({other}) is not linear; use a Table with a function")
        return Expression((_finite(other), self)) if is_number(other) else NotImplemented

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return self * Fraction(1, Fraction(_finite(other))) if is_number(other) else NotImplemented


class Unknown(Operand):
    """What expressions know of a variable."""

    __slots__ = ()
    __hash__ = object.__hash__
    domain: Domain


class Expression(Operand):
    """A constant plus multiples of other operands."""

    __slots__ = ("constant", "parts")

    def __init__(self, *parts: tuple[Exact, Operand], constant: Exact = 0) -> None:
        self.parts, self.constant = parts, constant

    def flattened(self) -> tuple[list[tuple[Exact, Operand]], Exact]:
        """The variables and comparisons as written, after their coefficients; and the constant."""
        # An expression may be used many times over, so each is visited once, after all its users.
        order: list[Expression] = []
        leaves: dict[int, Operand] = {}
        factors: dict[int, Exact] = {id(self): 1}
        stack = [(self, iter(self.parts))]
        while stack:
            for _, part in stack[-1][1]:
                if id(part) not in factors:
                    factors[id(part)] = 0
                    if isinstance(part, Expression):
                        stack.append((part, iter(part.parts)))
                        break
                    leaves[id(part)] = part
            else:
                order.append(stack.pop()[0])
        constant: Exact = 0
        for expression in reversed(order):
            factor = factors[id(expression)]
            constant += factor * expression.constant
            for coefficient, part in expression.parts:
                factors[id(part)] += factor * coefficient
        return [(factors[key], leaf) for key, leaf in leaves.items()], constant

    def __bool__(self) -> bool:
        raise _no_truth(self)

    def __repr__(self) -> str:
        return self._text(_DEEPEST_SHOWN)

    def _text(self, depth: int) -> str:
        terms, constant = self.flattened()
        words = [
            ("" if factor == 1 else "-" if factor == -1 else f"{_shown(factor)} * ")
            + _shown(leaf, depth)
            for factor, leaf in terms[:6]
        ]
        words += ["..."] * (len(terms) > 6) + [_shown(constant)] * (constant != 0)
        return " + ".join(words).replace("+ -", "- ")


class Comparison(Operand):
    """A rule for `Model.add`, or a term of 0 or 1 in a sum."""

    __slots__ = ("comparator", "decided", "left", "right")

    def __init__(self, left: Operand, comparator: str, right: Any) -> None:
        self.left, self.comparator, self.right = left, comparator, right
        self.decided = False
        """Whether Python took it for a truth, as in `x == y == z`, which drops the second half."""

    def __bool__(self) -> bool:
        # `in`, `index` and tuples ask whether a variable is some object, and must get an answer.
        left, right, self.decided = self.left, self.right, True
        if self.comparator in ("==", "!=") and isinstance(left, Unknown):
            if isinstance(right, Unknown):
                if left is not right and drops_operand(sys._getframe().f_back):
                    raise _no_truth(self)
                return (left is right) == (self.comparator == "==")
            if not isinstance(right, Operand) and right not in left.domain:
                return self.comparator == "!="
        raise _no_truth(self)

    def __repr__(self) -> str:
        return self._text(_DEEPEST_SHOWN)

    def _text(self, depth: int) -> str:
        return f"{_shown(self.left, depth)} {self.comparator} {_shown(self.right, depth)}"


def _elementwise(ufunc: np.ufunc) -> Callable[[Any, Any], Any]:
    return lambda array, other: ufunc(array, other, dtype=object)


class Operands(np.ndarray):
    """An array whose comparisons give an array of comparisons, where NumPy's would give truths."""

    __eq__, __ne__ = _elementwise(np.equal), _elementwise(np.not_equal)
    __le__, __lt__ = _elementwise(np.less_equal), _elementwise(np.less)
    __ge__, __gt__ = _elementwise(np.greater_equal), _elementwise(np.greater)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        if array.ndim == 0:
            return array[()]
        return array.view(Operands if array.dtype == object else np.ndarray)


def _finite(number: Any) -> Exact:
    if number != number or abs(number) == float("inf"):
        raise ModelError(f"a number in an expression must be finite, not {number}")
    return exact(number, "a number in an expression")


def _shown(item: Any, depth: int = 0) -> str:
    """Comparisons within more than `depth` others are left out."""
    if isinstance(item, Fraction):
        return str(plain(item) if 10**18 % item.denominator == 0 else item)
    if isinstance(item, Comparison):
        return f"({item._text(depth - 1) if depth else '...'})"
    return item._text(depth) if isinstance(item, Expression) else repr(item)


def _no_truth(operand: Operand) -> ModelError:
    return ModelError(
        f"{operand} is neither true nor false before solving, so it cannot go with if, and, or, "
        "not, min or max, or in a chain such as 1 <= x <= 3 or x != y != z; give each comparison "
        "to model.add, and read values with result[x]"
    )
