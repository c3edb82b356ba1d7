"""`python -m gearwise` is the `gearwise` command."""

from gearwise.cli import main

if __name__ == "__main__":
    main()
