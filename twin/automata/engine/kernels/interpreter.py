"""The stack machine that evaluates tests and runs updates."""

from twin.automata.engine.kernels.jit import kernel
from twin.automata.engine.kernels.space import LONGEST, Fault, FaultError, Space
from twin.automata.language.terms import LARGEST, Op


@kernel
def fail(s: Space, fault: Fault, at: int, value: int) -> None:
    s.count.fault, s.count.at, s.count.value = fault.value, at, value
    raise FaultError


@kernel
def evaluate(s: Space, slot: int, operand: int) -> int:
    """Clocks that the code sets are noted in `s.resets`; the zone is left alone."""
    return _run(s, slot, operand >> 1) if operand & 1 else operand >> 1


@kernel
def _run(s: Space, slot: int, at: int) -> int:  # noqa: C901
    """The top of the stack is kept in `value`."""
    state, stack, code = s.states[slot], s.stack, s.code
    depth = value = 0
    while True:
        op, a = code[at].op, code[at].a
        if op == Op.RETURN:
            return value
        if op == Op.PUSH or op == Op.READ or op == Op.OLD:
            stack[depth] = value
            depth += 1
            value = a if op == Op.PUSH else state[a if op == Op.READ else value]
        elif op == Op.LOAD:
            value = state[value]
        elif op == Op.TABLE:
            value = s.constants[value]
        elif op == Op.NOT:
            value = int(value == 0)
        elif op == Op.INDEX:
            if not a <= value <= code[at].b:
                fail(s, Fault.INDEX, at, value)
        elif op == Op.JUMP or (op == Op.AND and value == 0) or (op == Op.OR and value != 0):
            at = a - 1
        else:
            depth -= 1
            if op >= Op.EQ:
                value = _calculate(s, at, stack[depth], value)
            elif op == Op.STORE or op == Op.RESET:
                _assign(s, slot, at, stack[depth], value)
            else:
                if op == Op.CHOICE and value == 0:
                    at = a - 1
                value = stack[depth]
        at += 1


@kernel
def _assign(s: Space, slot: int, at: int, address: int, value: int) -> None:
    if s.code[at].op == Op.RESET:
        if not 0 <= value <= LONGEST:
            fail(s, Fault.CLOCK, at, value)
        s.resets[address] = value
    elif s.cells[address].low <= value <= s.cells[address].high:
        s.states[slot, address] = value
    else:
        s.count.cell = address
        fail(s, Fault.RANGE, at, value)


@kernel
def _calculate(s: Space, at: int, left: int, right: int) -> int:
    op = s.code[at].op
    if op == Op.EQ:
        return int(left == right)
    if op == Op.NE:
        return int(left != right)
    if op == Op.LT:
        return int(left < right)
    if op == Op.LE:
        return int(left <= right)
    if op == Op.ADD:
        result = left + right
    elif op == Op.SUB:
        result = left - right
    else:
        result = _calculate_rare(s, at, left, right)
    if abs(result) > LARGEST:
        fail(s, Fault.OVERFLOW, at, 0)
    return result


@kernel
def _calculate_rare(s: Space, at: int, left: int, right: int) -> int:
    op = s.code[at].op
    if op == Op.DIV or op == Op.MOD:
        if right == 0:
            fail(s, Fault.DIVISION, at, 0)
        quotient = abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)
        return quotient if op == Op.DIV else left - right * quotient
    if op == Op.MIN or op == Op.MAX:
        return min(left, right) if op == Op.MIN else max(left, right)
    if Op.BIT_AND <= op <= Op.BIT_XOR:
        return (
            left & right if op == Op.BIT_AND else left | right if op == Op.BIT_OR else left ^ right
        )
    if op != Op.MUL and not 0 <= right < 62:
        fail(s, Fault.OVERFLOW, at, 0)
    if op == Op.RIGHT:
        return left >> right
    factor = right if op == Op.MUL else 1 << right
    return left * factor if abs(float(left) * factor) < 2.0 * LARGEST else 2 * LARGEST
