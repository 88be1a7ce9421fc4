"""Users' text as UPPAAL identifiers and comments."""

import re
from collections.abc import Iterable

from anyascii import anyascii

MAX_LENGTH = 32

_MODEL_WORDS = """
    IO after_update and assert assign before_update bool branchpoint break broadcast case chan
    clock commit committed const continue deadlock default do double dynamic else enum exists exit
    false for forall gantt guard hybrid if imply import init int invariant location meta not or
    priority probability process progress query rate return scalar select spawn state string struct
    sum switch sync system trans true typedef urgent void while xor
"""
_QUERY_WORDS = """
    A E M Pmax Pr R U W X bounds control control_t foreach imitate inf loadStrategy maxE maxPr minE
    minPr numOf sat saveStrategy simulate simulation strategy sup under
"""
_FUNCTIONS = """
    abs acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1
    fabs fdim fint floor fma fmax fmin fmod fpclassify hypot ilogb isfinite isinf isnan isnormal
    isunordered ldexp lgamma ln log log10 log1p log2 logb nextafter pow random random_arcsine
    random_beta random_gamma random_normal random_poisson random_tri random_weibull round signbit
    sin sinh sqrt tan tanh tgamma trunc
"""
_PREDECLARED = """
    DBL_MAX DBL_MIN FLT_MAX FLT_MIN INT8_MAX INT8_MIN INT16_MAX INT16_MIN INT32_MAX INT32_MIN
    UINT8_MAX UINT16_MAX int8_t int16_t int32_t uint8_t uint16_t M_1_PI M_2_PI M_2_SQRTPI M_E M_LN2
    M_LN10 M_LOG2E M_LOG10E M_PI M_PI_2 M_PI_4 M_SQRT1_2 M_SQRT2
"""
RESERVED = frozenset((_MODEL_WORDS + _QUERY_WORDS + _FUNCTIONS + _PREDECLARED).split())


class Names:
    """One name space. `reserved` holds the names that its owner has already given out."""

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self._taken = {*RESERVED, *reserved}
        self._last_number: dict[str, int] = {}

    def fresh(self, text: str, prefix: str = "") -> str:
        """A new identifier: "Fräse 2" with the prefix "m" or "m_" gives m_Frase_2.

        A name that is taken gets a number, as in m_Frase_2_2.
        """
        name = stem = _identifier(f"{prefix} {text}")
        while name in self._taken:
            self._last_number[stem] = self._last_number.get(stem, 1) + 1
            suffix = f"_{self._last_number[stem]}"
            name = stem[: MAX_LENGTH - len(suffix)].rstrip("_") + suffix
        self._taken.add(name)
        return name


def _identifier(text: str) -> str:
    words = "_".join(re.findall("[A-Za-z0-9]+", anyascii(text))) or "unnamed"
    if words[0].isdigit():
        words = f"n{words}"
    return words[:MAX_LENGTH].rstrip("_")


def comment(text: str) -> str:
    """The text as it may stand after `//` or inside `/* */`. The caller adds those marks."""
    line = " ".join("".join(char if char.isprintable() else " " for char in text).split())
    line = line.replace("*/", "* /").replace("/*", "/ *")
    # UPPAAL reads EXPECT: in a comment as a directive, and a last backslash as "continued".
    line = line.replace("EXPECT:", "EXPECT :")
    return f"{line}." if line.endswith("\\") else line
