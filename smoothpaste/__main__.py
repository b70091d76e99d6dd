"""The `smoothpaste` command, also run as `python -m smoothpaste`."""

import sys
from pathlib import Path

from smoothpaste._loading import HOME, claim_packages


def main() -> None:
    claim_packages(warn=False)
    from verify.cli import app

    app.main()


if __name__ == "__main__":
    # -m puts the user's folder first, where worker processes would find their files in place of our packages.
    if Path(sys.path[0]).resolve() == Path.cwd() != HOME:
        del sys.path[0]
    main()
