#!/usr/bin/env python
"""The same thing as the installed `rdm` command."""

from rdm_site.cli import main

if __name__ == "__main__":
    main()
