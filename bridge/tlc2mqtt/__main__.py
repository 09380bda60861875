"""`python -m tlc2mqtt`."""

import sys

from tlc2mqtt.cli import main

sys.exit(main())
