import pytest

from twin.balance import priority_rules, solve

SEARCH, CP_SAT = solve.EXACT_BACK_ENDS


@pytest.fixture(params=["all back ends", "no priority rules", "CP-SAT alone"])
def back_end(request):
    """Without the priority rules, even the easiest line has to be found by an exact back end."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param != "all back ends":
            patch.setattr(priority_rules, "improve", lambda incumbent, budget: None)
        if request.param == "CP-SAT alone":
            patch.setattr(solve, "EXACT_BACK_ENDS", (CP_SAT,))
        yield
