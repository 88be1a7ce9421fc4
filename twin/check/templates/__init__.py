"""A station as a network of timed automata: processes ∥ machines ∥ planner ∥ stop-watch."""
