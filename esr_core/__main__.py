"""`python -m esr_core` is the `esr` command."""

from esr_core.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
