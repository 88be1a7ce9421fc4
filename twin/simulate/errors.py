"""What can stop a simulation."""

from twin.model.errors import TwinError


class Stuck(TwinError):  # noqa: N818
    """Tasks remain, nothing is running, and nothing can start. `cycle` counts from 1."""

    def __init__(self, station: str, cycle: int = 1, tasks: tuple[str, ...] = ()) -> None:
        super().__init__(station, cycle, tasks)
        self.station, self.cycle, self.tasks = station, cycle, tasks

    def __str__(self) -> str:
        return (
            f"Station {self.station} gets stuck in cycle {self.cycle}: nothing can start, "
            f"and these tasks are unfinished: {', '.join(self.tasks)}."
        )


class ReplayError(TwinError):
    """The station's rules do not allow the run that it was asked to repeat."""
