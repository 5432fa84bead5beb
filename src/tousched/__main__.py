"""``python -m tousched``."""

import sys

from tousched._cli import main

if __name__ == "__main__":
    sys.exit(main())
