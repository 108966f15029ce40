"""`python -m vcsample` is the `vcsample` command."""

from vcsample.cli import main

if __name__ == "__main__":
    main()
