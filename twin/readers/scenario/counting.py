"""A quick count of a scenario's tasks, so that too many are refused before the slow parse."""

import re

_KEY = re.compile(r"""^["']?tasks["']? *:|[{,]\s*"tasks"\s*:""", re.MULTILINE)
_FIRST_ITEM = re.compile(r"(?:[ \t]*(?:#.*)?\n)+( *)- ?")
_NEXT_KEY = re.compile(r"^[^\s#-]", re.MULTILINE)
_TOKEN = re.compile(r"""[][{}]|"(?:[^"\\\n]|\\.)*"|(?<!\w)'[^'\n]*'|\s#.*""")


def count_tasks(text: str) -> int:
    """It may fall short in an unusual layout, which the parser then counts."""
    count, end = 0, 0
    while key := _KEY.search(text, end):
        found, end = _count_list(text, key.end())
        count = max(count, found)
    return count


def _count_list(text: str, start: int) -> tuple[int, int]:
    """The items of the list that begins here, and where it ends."""
    if first := _FIRST_ITEM.match(text, start):
        following = _NEXT_KEY.search(text, first.end())
        end = following.start() if following else len(text)
        return len(re.findall(rf"\n{first[1]}-\s", text[start:end])), end
    if not re.compile(r"\s*\[").match(text, start):
        return 0, start
    count = depth = 0
    for token in _TOKEN.finditer(text, start):
        count += token[0] == "{" and depth == 1
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth == 0:
            return count, token.end()
    return count, len(text)
