import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.automata.sketches import answer, holds, network, one_edge, template
from twin.automata.answers import Extreme, ModelError
from twin.automata.network import Edge

NUMBERS = "int two = 2, seven = 7; const int row[3] = {4, 5, 6}; typedef int[1,3] few;"


def value_of(expression, declaration=NUMBERS):
    return answer(one_edge(declaration), f"sup: {expression}").extremes[0].value


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + two * seven - 3", 12),
        ("seven - two - 1", 4),
        ("-seven / two", -3),
        ("-seven % two", -1),
        ("seven % -two", 1),
        ("1 << two + 1", 8),
        ("seven >> 1 <? two", 2),
        ("two >? seven", 7),
        ("seven & 12 | two ^ 3", 5),
        ("two < seven == 1", 1),
        ("two >= seven", 0),
        ("two && seven", 1),
        ("not two == 1", 0),
        ("two or seven and false", 1),
        ("two or seven imply false", 0),
        ("two xor seven", 0),
        ("two > 5 ? 1 : seven > 5 ? 2 : 3", 2),
        ("row[two] + row[0]", 10),
        ("seven < 3 && row[seven] == 1", 0),
        ("sum (i : few) i * two + 1", 15),
        ("forall (i : few) exists (j : int[0,2]) row[j] == i + two + 1", 1),
        ("exists (i : few) i > two && i < 3", 0),
        ("1000000000000 * seven /* a comment */ + INT8_MAX // another", 7_000_000_000_127),
    ],
)
def test_expressions_have_the_values_of_uppaal(expression, value):
    assert value_of(expression) == value
    assert value_of(expression, "const " + NUMBERS) == value


@given(
    st.integers(-50, 50),
    st.sampled_from(["+", "-", "*", "/", "%", "<?", ">?", "&", "|", "^", "<<", ">>", "<", "!="]),
    st.integers(1, 20),
)
def test_the_interpreter_computes_what_folding_does(left, symbol, right):
    declaration = f"int l = {left}, r = {right};"
    assert value_of(f"l {symbol} r", declaration) == value_of(f"({left}) {symbol} {right}")


@pytest.mark.parametrize(
    ("update", "result"),
    [
        ("i := 3, j = i * 2", "i == 3 && j == 6"),
        ("i = j = 4", "i == 4 && j == 4"),
        ("i += 6, i *= 3, i -= 1, i /= 2, i %= 6, i <<= 2, i |= 3, i ^= 1", "i == 18"),
        ("j = i++", "j == 1 && i == 2"),
        ("j = --i", "j == 0 && i == 0"),
        ("grid[i++][2] += 10", "grid[1][2] == 16 && grid[0][2] == 3 && i == 2"),
        ("flag = 7", "flag == true"),
        ("i > 5 ? (j = 1) : (j = 2)", "j == 2"),
        ("named[i + 2] = 9", "named[3] == 9 && named[2] == 0"),
        ("big += 4000000000000", "big == 4000000000000"),
    ],
)
def test_updates(update, result):
    declaration = """int i = 1, j; bool flag; int grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
        typedef int[2,3] id_t; int named[id_t]; int[-1,5000000000000] big;"""
    model = one_edge(declaration, update=update)
    assert holds(model, "E<> P.b")
    assert holds(model, f"A[] P.b imply {result}")


def test_value_parameters_are_copies_and_references_are_not():
    counter = template(
        "Counter",
        [Edge("a", "b", update="own++, shared += steps[1]")],
        parameters="int own, int &shared, const int steps[2]",
    )
    system = "P = Counter(5, total[1], by); Q = Counter(7, total[1], by); system P, Q;"
    model = network("int total[2]; const int by[2] = {1, 10};", counter, system=system)
    assert holds(model, "E<> P.own == 6 && Q.own == 8 && total[1] == 20 && total[0] == 0")


def test_free_parameters_give_a_process_for_each_value():
    adder = template(
        "Adder", [Edge("a", "b", update="n += i * k")], parameters="const int i, const int k"
    )
    system = "Q(const int[1,2] i, const bool large) = Adder(i, large ? 100 : 1); system Q;"
    model = network("int n;", adder, system=system)
    assert answer(model, "sup: n").extremes == (Extreme(303, True),)
    assert holds(model, "E<> Q(2,true).b && n == 200")


def test_selections_and_arrays_of_channels_and_clocks():
    sender = template(
        "S", [Edge("a", "b", "k : int[0,2]", "x[k] >= k + 2", "c[1][k]!", "x[k] = 0")]
    )
    receiver = template("R", [Edge("a", "b", sync="c[1][wanted]?")])
    model = network("chan c[2][3]; clock x[3]; int wanted = 2;", sender, receiver)
    (step,) = answer(model, "E<> R.b && x[wanted] == 0").trace.steps
    assert (step.time, step.channel) == (4, "c[1][2]")
    assert [(move.process, move.selected) for move in step.moves] == [("S", {"k": 2}), ("R", {})]


def test_a_sender_updates_first_and_then_the_receivers_in_system_order():
    def digit(name, sync):
        return template(name, [Edge("a", "b", "", "n == 0", sync, f"n = n * 10 + {name[1]}")])

    parts = digit("P1", "c?"), digit("P2", "c!"), digit("P3", "c?")
    model = network("broadcast chan c; int n;", *parts, system="system P3, P2, P1;")
    assert holds(model, "A[] n == 0 || n == 231")
    assert holds(model, "E<> n == 231")


def test_an_invariant_may_depend_on_variables():
    invariant = "forall (i : int[0,1]) busy[i] imply x[i] <= limit[i]"
    worker = template("P", [Edge("a", "b", update="busy[1] = true")], invariants={"b": invariant})
    model = network("bool busy[2]; clock x[2]; int limit[2] = {3, 5};", worker)
    assert answer(model, "sup{P.b}: P.b, x[0]").extremes == (Extreme(1, True), Extreme(5, True))


def test_names_that_only_queries_reserve_are_free_in_a_model():
    model = one_edge("int E[2]; int inf;", select="bounds : int[0,1]", guard="E[bounds] == inf")
    assert holds(model, "E<> P.b")


def refusal(model, formula="E<> false"):
    with pytest.raises(ModelError) as caught:
        answer(model, formula)
    return str(caught.value)


@pytest.mark.parametrize(
    ("declaration", "words"),
    [
        ("int f(int a) { return a; }", "User functions"),
        ("struct { int a; } s;", "Structs"),
        ("typedef scalar[3] s;", "Scalar sets"),
        ("chan a, b; chan priority a < b;", "Priorities"),
        ("meta int m;", "Meta variables"),
        ("double d;", "Real numbers"),
        ("int a;\n/* two\nlines */ int 3;", "Syntax error in line 3"),
        ("int a", "ends too early"),
        ("int a; bool a;", "`a` is declared twice"),
        ("int a = 40000;", "outside its range [-32768,32767]"),
        ("int[1,3] a;", "`a` starts at 0"),
        ("int a[2] = {1};", "do not fit `a`"),
        ("int n = 2; int a[n];", "constant is needed"),
        ("const int n;", "has no value"),
        ("int a[1000][1000];", "more than 100,000"),
        ("clock x[2000];", "more than 1,000 clocks"),
        ("urgent int a;", "does not go with"),
        ("const int a = " + "-(" * 2000 + "1" + ")" * 2000 + ";", "nested too deeply"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_declarations(declaration, words):
    assert re.match(f"global declarations: .*{re.escape(words)}", refusal(one_edge(declaration)))


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ({"guard": "x' == 0"}, "guard of edge a -> b: Stopped clocks"),
        ({"guard": "x < 1 || y > 2"}, "disjunctions of clock bounds"),
        ({"guard": "x != 1"}, "disjunctions of clock bounds"),
        ({"guard": "x + y < 3"}, "Sums of clocks"),
        ({"guard": "2 * x < 3"}, "where an integer is needed"),
        ({"guard": "n = 1"}, "only in an update"),
        ({"guard": "abs(n) > 1"}, "function calls"),
        ({"guard": "row == row"}, "whole arrays"),
        ({"guard": "x < 2000000000000000"}, "exceeds 2^50"),
        ({"guard": "x - y < n"}, "clock difference"),
        ({"guard": "false", "update": "m = 1"}, "update of edge a -> b: `m` is not declared"),
        ({"guard": "x > 1", "sync": "hurry!"}, "urgent channels"),
        ({"guard": "x > 1", "sync": "all?"}, "receivers of a broadcast"),
        ({"sync": "n!"}, "not a channel"),
        ({"select": "i : int"}, "bounded integer type"),
        ({"update": "x = y"}, "where an integer is needed"),
        ({"update": "n = 1; n = 2"}, "Syntax error"),
        ({"update": "K = 1"}, "can be assigned"),
        ({"update": "n = 40000"}, "process P, edge a -> b: `n` is set to 40000, outside"),
        ({"update": "row[n + 2] = 1"}, "process P, edge a -> b: The index 2 of `row`"),
        ({"guard": "row[2] == 0"}, "The index 2 of `row`"),
        ({"guard": "1 / n == 0"}, "division by zero"),
        ({"update": "x = n - 1"}, "cannot take the value -1"),
        ({"guard": "(n + 4000000000000) * 4000000000000 > 0"}, "exceeds 2^61"),
    ],
)
def test_bad_edges(labels, words):
    declaration = (
        "clock x, y; int n, row[2]; const int K = 1; urgent chan hurry; broadcast chan all;"
    )
    assert words in refusal(one_edge(declaration, **labels))


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ("A = P(n); B = P(n); system A < B;", "Priorities"),
        ("A = P(); system A;", "0 arguments for 1 parameters"),
        ("A = P(3); system A;", "has another type"),
        ("A = P(x); system A;", "has another type"),
        ("system P;", "free parameters of P"),
        ("system Q;", "no template or process `Q`"),
        ("A = P(n); system A, A;", "declared twice"),
        ("A = P(n);", "One list of processes"),
    ],
)
def test_bad_systems(system, words):
    model = network("int n; clock x;", template("P", parameters="int &m"), system=system)
    assert words in refusal(model)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("Pr[<=10](<> P.b)", "Statistical"),
        ("E[<=10; 100](max: x)", "Statistical"),
        ("control: A[] P.a", "Strategies"),
        ("bounds: x", "bounds"),
        ("E<> P.c", "no location or variable `c`"),
        ("E<> A[] P.a", "Syntax error"),
        ("P.a", "ends too early"),
        ("A<> deadlock", "`deadlock` cannot stand here"),
        ("deadlock --> P.a", "with `deadlock`"),
        ("A<> x == 3", "disjunctions of clock bounds"),
        ("sup: x - y", "clock expressions"),
        ("E<> forall (i : int[0,20]) x < i || y < i", "more than 4096 ways"),
    ],
)
def test_bad_queries(formula, words):
    message = refusal(one_edge("clock x, y;"), formula)
    assert message.startswith(f"query {formula}: ")
    assert words in message


def test_an_initial_state_must_keep_its_invariant():
    model = network("clock x;", template("P", invariants={"a": "x < 0"}))
    assert "initial state breaks an invariant" in refusal(model)


def test_a_fault_that_no_run_reaches_is_no_error():
    never = template(
        "P", [Edge("a", "b", guard="x > 2", update="n = 1 / n")], invariants={"a": "x <= 2"}
    )
    assert not holds(network("clock x; int n;", never), "E<> P.b")
