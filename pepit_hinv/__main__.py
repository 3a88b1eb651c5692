"""`python -m pepit_hinv`."""

from pepit_hinv.cli.app import main

if __name__ == "__main__":
    main()
