import sys

from popmomentum.cli import main

sys.exit(main())
