"""The start of the `unlatch` command."""

import sys

from unlatch_entry.clashes import require_own_packages


def main() -> None:
    try:
        require_own_packages()
    except ImportError as error:
        print(error, file=sys.stderr)
        sys.exit(2)

    from executive import cli

    cli.main()
