"""``python -m pycore`` is the ``cardioreserve`` command."""

from pycore.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
