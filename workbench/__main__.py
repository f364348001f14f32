"""`python -m workbench`."""

from workbench.cli.main import run_program

raise SystemExit(run_program())
