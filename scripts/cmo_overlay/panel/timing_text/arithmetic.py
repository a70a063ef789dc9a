# SPDX-License-Identifier: GPL-2.0-only
"""Replace the arithmetic that a source file has in place of a figure by its result.

For example, ".clock = (1280 + 160) * (800 + 23) * 60 / 1000" becomes ".clock = 71107".
"""

from __future__ import annotations

import ast
import re
from fractions import Fraction

from ... import Refused
from .names import Figure, look_up, plain_name

# These figures are flags. They are usually written as macros, and assemble.py reads their names.
FLAGS = (Figure.SYNC_FLAGS, Figure.SYNC_HIGH, Figure.INTERLACED)
MAX_EXPRESSION_LENGTH = 200

# Text in parentheses, which may hold more of them, up to three deep: "((1 + 2) * 3)".
PARENTHESES = r"\((?:[^()]|\((?:[^()]|\([^()]{0,200}\)){0,200}\)){0,200}\)"
# One value in a C initialiser. It ends before a comma or, if that is missing, the next member.
C_VALUE = rf"(?:{PARENTHESES}|[^,;{{}}=.\n]|\.(?=\d)|\n(?=\s*[-+*/(\d])){{1,400}}"
# ".clock = 138600 / 2" or ".pixelclock = { 60 * 1000000, 65 * 1000000, 70 * 1000000 }"
C_MEMBER = re.compile(
    rf"(?P<start>\.(?P<name>\w{{1,40}})\s*=\s*)(?P<value>\{{[^{{}}]{{0,600}}\}}|{C_VALUE})")
# "clock-frequency = <(138600000 / 2)>"
DEVICE_TREE_PROPERTY = re.compile(
    r"(?P<start>(?<![\w-])(?P<name>[\w-]{1,40})\s*=\s*)(?P<value><[^<>;]{0,600}>)")
# "clock=138.6/2" or "lcd_clock (1466 * 788 * 60)". Only the clock is read like this.
OTHER_CLOCK = re.compile(r"""
    (?P<start> (?<![\w.-]) (?P<name>[a-z][\w-]{0,40}) (?:[ ]?[=:][ ]?|[ ]) )
    (?P<value> [(\d][-+\d.() ]{0,100}? (?<=[\d)]) [ ]?[*/][ ]? (?=[\d(]) [-+*/\d.() ]{0,100}
               (?<=[\d)]) )
""", re.VERBOSE)

# The macro that turns a clock into a period. notation.py reads it once its argument is a number.
KHZ2PICOS = re.compile(r"khz2picos\s*\((?P<clock>.*)\)", re.DOTALL)
# The suffix of a C constant: the "ul" of "69300000ul".
INTEGER_SUFFIX = re.compile(r"(?<=\d)(?:ull|ul|u|ll|l)\b")
OPERATOR = re.compile(r"[-+*/%(]|<<|>>")


def divide(left: Fraction | int, right: Fraction | int) -> Fraction | int:
    """Divide as C does: the quotient of two integers is rounded towards zero."""
    quotient = Fraction(left) / right
    if isinstance(left, int) and isinstance(right, int):
        return int(quotient)
    return quotient


def calculate(node: ast.expr, has_integers: bool) -> Fraction | int:
    """Return the value of a syntax tree. Raise ValueError unless it is plain arithmetic."""
    if isinstance(node, ast.Constant) and isinstance(node.value, int) and has_integers:
        return node.value
    if isinstance(node, ast.Constant):
        return Fraction(str(node.value))
    if not isinstance(node, ast.BinOp):
        raise ValueError

    left = calculate(node.left, has_integers)
    right = calculate(node.right, has_integers)
    if isinstance(node.op, ast.Add):
        return left + right
    if isinstance(node.op, ast.Sub):
        return left - right
    if isinstance(node.op, ast.Mult):
        return left * right
    if isinstance(node.op, ast.Div):
        return divide(left, right)
    raise ValueError


def evaluate(name: str, expression: str, has_integers: bool) -> Fraction | int:
    """Return the value of an expression, or raise Refused. The name is for the error message."""
    expression = " ".join(expression.split())
    plain = INTEGER_SUFFIX.sub("", expression)
    try:
        # Python's parser is only given what is the same in C, and nothing is ever executed.
        if len(plain) <= MAX_EXPRESSION_LENGTH and re.fullmatch(r"[-+*/(). \da-fx]+", plain):
            value = calculate(ast.parse(plain, mode="eval").body, has_integers)
            if 0 <= value < 2 ** 64:
                return value
    except (SyntaxError, ValueError, ZeroDivisionError, MemoryError):
        # Python 3.9 reports deeply nested parentheses as a MemoryError.
        pass
    raise Refused(f"{name} is '{expression[:MAX_EXPRESSION_LENGTH]}', which cannot be worked out. "
                  "Only numbers, parentheses and + - * / can, with a result of at least 0.\n"
                  "Write the value as one number.")


def evaluate_c(name: str, expression: str) -> int:
    """Return the value that a C compiler or dtc would store for an expression."""
    return int(evaluate(name, expression, has_integers=True))


def figure_of(assignment: re.Match[str]) -> Figure | None:
    """Return the figure that an assignment states, or None if it is a flag or no figure."""
    meaning = look_up(plain_name(assignment["name"]))
    if meaning is None or meaning.figure in FLAGS:
        return None
    return meaning.figure


def rewrite_c_value(name: str, written: str, is_clock: bool) -> str:
    value = written.strip()
    macro = KHZ2PICOS.fullmatch(value)
    if macro:
        return f"khz2picos({evaluate_c(name, macro['clock'])})"
    if not OPERATOR.search(value):
        return INTEGER_SUFFIX.sub("", written)
    # A value that starts with a macro is never misread, and the other figures may make up for it.
    if value[0].isalpha() and not is_clock:
        return written
    return str(evaluate_c(name, value))


def rewrite_c_member(member: re.Match[str]) -> str:
    figure = figure_of(member)
    if figure is None:
        return member[0]
    is_clock = figure is Figure.CLOCK

    def rewrite(cell: re.Match[str]) -> str:
        return rewrite_c_value(member["name"], cell[0], is_clock)

    return member["start"] + re.sub(C_VALUE, rewrite, member["value"])


def rewrite_device_tree_property(found: re.Match[str]) -> str:
    if figure_of(found) is None:
        return found[0]

    def rewrite(cell: re.Match[str]) -> str:
        return str(evaluate_c(found["name"], cell[0]))

    return found["start"] + re.sub(PARENTHESES, rewrite, found["value"])


def rewrite_other_clock(found: re.Match[str]) -> str:
    if figure_of(found) is not Figure.CLOCK:
        return found[0]
    value = evaluate(found["name"], found["value"], has_integers=False)
    return f"{found['start']}{float(value):.6f}"


def rewrite_arithmetic(text: str) -> str:
    """Return the text with each figure's arithmetic done. Raise Refused if it cannot be done."""
    text = C_MEMBER.sub(rewrite_c_member, text)
    text = DEVICE_TREE_PROPERTY.sub(rewrite_device_tree_property, text)
    return OTHER_CLOCK.sub(rewrite_other_clock, text)
