"""What an outcome's `exit_status` can be. Bad input is no outcome, and exits with 2."""

DONE = 0
MISSED = 1
UNDECIDED = 3
CONTRADICTION = 4
