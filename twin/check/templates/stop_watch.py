"""The stop-watch: it observes each cycle's length and changes nothing."""

from twin.automata.network import Edge, Location, Template

STOP_WATCH = "Stop_watch"
ELAPSED = f"{STOP_WATCH}.elapsed"
TIME_OUT = f"{STOP_WATCH}.time_out"


def stop_watch_template(time_out: int) -> Template:
    """It leaves `time_out` again at once, so that firing adds no states to a search."""
    return Template(
        STOP_WATCH,
        (Location("running", "running"), Location("time_out", "time_out", kind="committed")),
        "running",
        (
            Edge(
                "running",
                "running",
                "p : int[0,PRODUCTS-1]",
                sync="begin[p]?",
                update="elapsed = 0",
            ),
            Edge("running", "time_out", guard="elapsed > TIME_OUT"),
            Edge("time_out", "running"),
        ),
        declaration=f"const int TIME_OUT = {time_out}; // the coarse time\nclock elapsed;\n",
    )
