"""`python -m ie_nerve` is the `ienerve` command."""

from ie_nerve.cli import main

if __name__ == "__main__":
    main(prog_name="ienerve")
