"""Phase 2: a station's guaranteed times, from a search of its timed automata."""

from twin.check.station import check_station

__all__ = ["check_station"]
