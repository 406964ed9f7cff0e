"""Where the `tabgen` program starts."""

from tabgen.cli.process import main

if __name__ == "__main__":
    main()
