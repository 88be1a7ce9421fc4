"""How long to run a line, and what its replications allow one to say."""
