"""`python -m workbench.cli`, for a shell that does not find the command."""

import sys

from workbench.cli import main

sys.exit(main())
