"""The ``cardioreserve`` command: one module a command."""
